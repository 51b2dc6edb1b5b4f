#include "exact/pressure_family.h"

#include "exact/pressure.h"
#include "exact/real.h"

#include <math.h>
#include <stdlib.h>

static const double TOLERANCE = 1e-13;

/* Across the interface, and at one point near the centre. */
static DbStatus check_at(const DbPressureFamily *family, double k, DbError *error) {
    for (int z = -4; z <= 4; z++) {
        const double r = z == -4 ? 0.01 : fabs(1 + k * z);
        const double exact =
            nearest(db_pressure_evaluate(real(r < DB_CENTRE ? 0 : r, 64), real(k, 64)));
        const double miss = fabs(db_pressure_family_evaluate(family, r, k) - exact);
        if (!(miss <= TOLERANCE * (1 + exact)))
            return DB_FAIL(error, DB_BAD_INPUT,
                           "the pressure cannot be tabulated for these parameters (error %.1e)",
                           miss);
    }
    return DB_OK;
}

/* p̂ is bounded for |Im ln k| < π/4, so each further member divides the error by the size of the
 * Bernstein ellipse in that strip. */
DbStatus db_pressure_family_build(double thinnest, double thickest, DbPressureFamily *family,
                                  DbError *error) {
    const double half_range = log(thickest / thinnest) / 2;
    const double middle = thinnest * exp(half_range);
    const int count = half_range > 1e-14 ? 1 + (int)(-log(TOLERANCE) / asinh(0.7 / half_range)) : 1;
    *family = (DbPressureFamily){.members = calloc((size_t)count, sizeof(DbPressureMember))};
    if (!family->members)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for a table of the pressure");
    family->count = count;

    const double spacing = acos(-1) / count;
    for (int j = 0; j < count; j++) {
        DbPressureMember *member = &family->members[j];
        const double k = middle * exp(half_range * cos((j + 0.5) * spacing));
        member->log_k = log(k);
        member->weight = (j % 2 == 0 ? 1 : -1) * sin((j + 0.5) * spacing);
        DB_TRY(db_pressure_table_build(k, &member->table, error));
    }
    /* The error of interpolation peaks at the ends and midway between members. */
    for (int j = 0; j <= count; j += 1 + count / 4)
        DB_TRY(check_at(family, middle * exp(half_range * cos(j * spacing)), error));
    return check_at(family, thinnest, error);
}

double db_pressure_family_evaluate(const DbPressureFamily *family, double r, double k) {
    const double log_k = log(k);
    double sum = 0;
    double weights = 0;
    for (int j = 0; j < family->count; j++) {
        const DbPressureMember *member = &family->members[j];
        const double value = db_pressure_table_evaluate(&member->table, r);
        if (log_k == member->log_k)
            return value;
        const double weight = member->weight / (log_k - member->log_k);
        sum += weight * value;
        weights += weight;
    }
    return sum / weights;
}

void db_pressure_family_release(DbPressureFamily *family) {
    for (int j = 0; j < family->count; j++)
        db_pressure_table_release(&family->members[j].table);
    free(family->members);
    *family = (DbPressureFamily){0};
}
