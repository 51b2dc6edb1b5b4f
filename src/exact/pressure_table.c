#include "exact/pressure_table.h"

#include "exact/pressure.h"
#include "exact/real.h"

#include <math.h>
#include <stdbool.h>

/* exp(−6.5²) = 4e-19: beyond ± this z, p̂ is constant to round-off. */
static const double REACH = 6.5;

/* p̂, carried inwards from node to node. */
typedef struct {
    DbReal k, log_coefficient, r, phat;
} Descent;

static void descend(void *context, double z, double values[]) {
    Descent *descent = context;
    const DbReal r = add(lit(1), mul(descent->k, lit(z)));
    descent->phat = add(descent->phat, db_pressure_drop(r, descent->r, descent->k));
    descent->r = r;
    values[0] = nearest(add(descent->phat, mul(descent->log_coefficient, logarithm(r))));
}

DbStatus db_pressure_table_build(double k, DbPressureTable *table, DbError *error) {
    Descent descent = {.k = real(k, DB_REAL_TABLE_BITS)};
    descent.log_coefficient = db_pressure_gaussian(real(0, DB_REAL_TABLE_BITS), descent.k);
    descent.r = add(lit(1), mul(descent.k, lit(REACH)));
    descent.phat = db_pressure_evaluate(descent.r, descent.k);
    *table = (DbPressureTable){.k = k,
                               .log_coefficient = nearest(descent.log_coefficient),
                               .innermost = fmax(-REACH, -1 / k)};
    const DbTabulation tabulation = {.evaluate = descend,
                                     .context = &descent,
                                     .components = 1,
                                     .lower = table->innermost,
                                     .upper = REACH,
                                     .panel_width = 0.5,
                                     .scale = {1}};
    return db_interpolant_build(&tabulation, &table->regular, error);
}

double db_pressure_table_evaluate(const DbPressureTable *table, double r) {
    const bool centre = r < DB_CENTRE;
    const double z = ((centre ? 0 : r) - 1) / table->k;
    if (z >= REACH)
        return 0;
    const double regular = db_interpolant_evaluate(&table->regular, 0, fmax(z, table->innermost));
    return centre ? regular : regular - table->log_coefficient * log(r);
}

void db_pressure_table_release(DbPressureTable *table) {
    db_interpolant_release(&table->regular);
}
