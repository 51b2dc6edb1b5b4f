#include "score/sizes.h"

#include "base/hash.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The most that rounding is believed to have changed a size, as a share of it. */
static const double MOST_ROUNDING = 1e-3;

/* `coherence` is the share of the decimal rounding that does not cancel in a sum. */
static double relative_rounding(const DbColumn *column, size_t rows, double coherence) {
    bool single = true;
    for (size_t row = 0; row < rows && single; row++)
        single =
            column->values[row] <= FLT_MAX && column->values[row] == (float)column->values[row];
    /* A size is a difference of coordinates, and has lost some of their digits. */
    const double binary = single || column->digits <= FLT_DECIMAL_DIG ? 4 * FLT_EPSILON : 1e-10;
    return fmin(coherence * 5 * pow(10, -column->digits) + binary, MOST_ROUNDING);
}

/* Equal volumes are rounded alike, and different ones independently. So the errors of the totals
 * T of equal volumes add as (Σ T²)^½, and four times that is seven standard deviations. Volumes
 * that share a bucket count as equal, which only widens the bound. */
static DbStatus find_coherence(const DbTable *table, double *coherence, DbError *error) {
    const double *volume = table->column[DB_ROLE_VOLUME].values;
    double *totals = calloc(table->rows, sizeof *totals), sum = 0, squares = 0;
    if (!totals)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for %s", table->name);
    for (size_t row = 0; row < table->rows; row++) {
        const uint64_t hash = db_hash_extended(DB_EMPTY_HASH, &volume[row], sizeof *volume);
        totals[(hash >> 16) % table->rows] += volume[row];
    }
    for (size_t k = 0; k < table->rows; k++) {
        sum += totals[k];
        squares += totals[k] * totals[k];
    }
    free(totals);
    *coherence = fmin(4 * sqrt(squares) / sum, 1);
    return DB_OK;
}

static DbStatus add_column(DbTable *table, int role, DbError *error) {
    DbColumn *column = &table->column[role];
    if (!column->values)
        *column = (DbColumn){calloc(table->rows, sizeof *column->values), DBL_DECIMAL_DIG};
    return column->values ? DB_OK : DB_FAIL(error, DB_NO_MEMORY, "no memory for %s", table->name);
}

static bool has_widths(const DbTable *table, const DbDomain *domain) {
    bool all = true;
    for (int axis = 0; axis < domain->dim; axis++)
        all = all &&
              (table->column[DB_ROLE_DX + axis].values || !table->column[DB_ROLE_X + axis].values);
    return all;
}

static double width_of(const DbTable *table, const DbDomain *domain, int axis, size_t row) {
    return table->column[DB_ROLE_X + axis].values ? table->column[DB_ROLE_DX + axis].values[row]
                                                  : domain->upper[axis] - domain->lower[axis];
}

static void multiply_widths(DbTable *table, const DbDomain *domain) {
    for (size_t row = 0; row < table->rows; row++) {
        double volume = 1;
        for (int axis = 0; axis < domain->dim; axis++)
            volume *= width_of(table, domain, axis, row);
        table->column[DB_ROLE_VOLUME].values[row] = volume;
    }
}

DbStatus db_sizes_complete(DbTable *table, const DbDomain *domain, DbError *error) {
    for (int role = DB_ROLE_DX; role <= DB_ROLE_VOLUME; role++) {
        const double *sizes = table->column[role].values;
        const bool counts = role < DB_ROLE_DX + domain->dim ||
                            (role == DB_ROLE_VOLUME && !has_widths(table, domain));
        for (size_t row = 0; sizes && counts && row < table->rows; row++)
            if (!(sizes[row] > 0))
                return DB_FAIL(error, DB_BAD_INPUT, "%s: %s must be positive, not %g",
                               db_table_place(table, row).text, db_role_name(role), sizes[row]);
    }
    if (!has_widths(table, domain))
        return DB_OK;
    DB_TRY(add_column(table, DB_ROLE_VOLUME, error));
    multiply_widths(table, domain);
    return DB_OK;
}

/* An adaptive mesh takes each of its cells from some uniform mesh of the domain. If that is so for
 * this interval, gives it its exact centre and width. */
static bool restore_interval(double lower, double upper, double rounding, double *x,
                             double *width) {
    const double count = rint((upper - lower) / *width), h = (upper - lower) / count;
    const double share = (floor((*x - lower) / h) + 0.5) / count;
    const double centre = (1 - share) * lower + share * upper;
    const bool fits = fabs(*width / h - 1) <= MOST_ROUNDING &&
                      fabs(*x - centre) <= fmin(rounding + 1e-9 * h, 0.1 * h);
    *x = centre;
    *width = h;
    return fits;
}

/* Whether all cells are such; cubes, unless widths are given. `writing` stores their exact form. */
static bool restore_cells(DbTable *table, const DbDomain *domain, bool cubes, bool writing) {
    const double *volume = table->column[DB_ROLE_VOLUME].values;
    for (int axis = 0; axis < domain->dim; axis++) {
        double *x = table->column[DB_ROLE_X + axis].values;
        double *width = table->column[DB_ROLE_DX + axis].values;
        if (!x && cubes)
            return false;
        const double rounding = x ? db_table_rounding(table, DB_ROLE_X + axis) : 0;
        for (size_t row = 0; x && row < table->rows; row++) {
            double centre = x[row], h = cubes ? pow(volume[row], 1.0 / domain->dim) : width[row];
            if (!restore_interval(domain->lower[axis], domain->upper[axis], rounding, &centre, &h))
                return false;
            if (writing) {
                x[row] = centre;
                width[row] = h;
            }
        }
    }
    return true;
}

static DbStatus check_total(DbCells *cells, double rounding, DbError *error) {
    const DbTable *table = cells->table;
    const double *volume = table->column[DB_ROLE_VOLUME].values;
    const double whole = db_domain_volume(&cells->domain);
    long double sum = 0;
    double least = INFINITY;
    for (size_t row = 0; row < table->rows; row++) {
        sum += volume[row];
        least = fmin(least, volume[row]);
    }
    const double excess = (double)(sum - whole), allowed = rounding * whole;
    cells->vague = 2 * allowed >= least;
    /* Short decimals may be exact. Then a gap of whole cells is no rounding, if their size is a
     * common one: a lone sliver, of a few units in the last place, divides the gap by chance. */
    size_t smallest = 0;
    for (size_t row = 0; row < table->rows; row++)
        smallest += volume[row] == least;
    const double gap = fabs(excess) / least;
    const bool whole_cells =
        100 * smallest >= table->rows && gap > 0.5 && gap < 1e3 && fabs(gap - rint(gap)) < 1e-6;
    if (fabs(excess) <= allowed && !whole_cells)
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT,
                   "%s: the volumes up to this last row add up to %.10g, but the domain has %.10g: "
                   "%s, or the volumes have other units, a thickness, or too few digits",
                   db_table_place(table, table->rows - 1).text, (double)sum, whole,
                   excess < 0 ? "cells are missing"
                              : "cells overlap, as parents do their children");
}

/* An overlap can make up for a gap in the total volume, but it moves the centre of volume. */
static DbStatus check_balance(const DbCells *cells, DbError *error) {
    const DbTable *table = cells->table;
    const DbDomain *domain = &cells->domain;
    for (int axis = 0; axis < domain->dim; axis++) {
        const double *x = table->column[DB_ROLE_X + axis].values;
        const double lower = domain->lower[axis], upper = domain->upper[axis];
        long double moment = 0;
        for (size_t row = 0; x && row < table->rows; row++)
            moment += table->column[DB_ROLE_VOLUME].values[row] * (x[row] - (lower + upper) / 2);
        if (fabsl(moment) > 1e-12 * db_domain_volume(domain) * (fabs(lower) + fabs(upper)))
            return DB_FAIL(error, DB_BAD_INPUT,
                           "%s: the cells up to this last row have the domain's volume, but not "
                           "its centre in %c: some are missing, and others overlap",
                           db_table_place(table, table->rows - 1).text, db_axis_name(axis));
    }
    return DB_OK;
}

DbStatus db_sizes_adopt(DbCells *cells, DbTable *table, DbError *error) {
    const DbDomain *domain = &cells->domain;
    if (domain->dim == 1 && !has_widths(table, domain)) { /* the volume is the width */
        DB_TRY(add_column(table, DB_ROLE_DX, error));
        const DbColumn *volume = &table->column[DB_ROLE_VOLUME];
        memcpy(table->column[DB_ROLE_DX].values, volume->values, table->rows * sizeof(double));
        table->column[DB_ROLE_DX].digits = volume->digits;
    }
    const bool cubes = !has_widths(table, domain);
    cells->kind = DB_BOXES;
    if (restore_cells(table, domain, cubes, false)) {
        for (int axis = 0; axis < domain->dim; axis++)
            DB_TRY(add_column(table, DB_ROLE_DX + axis, error));
        restore_cells(table, domain, cubes, true);
        multiply_widths(table, domain);
        DB_TRY(check_total(cells, 1e-12, error));
        return check_balance(cells, error);
    }
    double rounding = 0, coherence = 1;
    if (cubes) {
        cells->kind = DB_UNSTRUCTURED;
        DB_TRY(find_coherence(table, &coherence, error));
        rounding = relative_rounding(&table->column[DB_ROLE_VOLUME], table->rows, coherence);
    }
    for (int axis = 0; axis < domain->dim && !cubes; axis++)
        if (table->column[DB_ROLE_X + axis].values)
            rounding += relative_rounding(&table->column[DB_ROLE_DX + axis], table->rows, 1);
    return check_total(cells, rounding, error);
}
