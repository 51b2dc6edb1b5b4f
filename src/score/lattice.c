#include "score/lattice.h"

#include <math.h>

/* In cells: how far from its place a point may lie, and how far rounding may have moved it. */
static const double ASIDE = 0.002, MOST_ROUNDING = 0.1;

static double spacing(const DbDomain *domain, const DbRuler *ruler, int axis) {
    return (domain->upper[axis] - domain->lower[axis]) / ruler->cells;
}

/* The number of the nearest point of the ruler, and the position of one. */
static double number_of(const DbDomain *domain, const DbRuler *ruler, int axis, double x) {
    const double s = (x - domain->lower[axis]) / spacing(domain, ruler, axis);
    return ruler->points == DB_CENTRES ? floor(s) : rint(s);
}

static double position_of(const DbDomain *domain, const DbRuler *ruler, int axis, double number) {
    const double share = (number + (ruler->points == DB_CENTRES ? 0.5 : 0)) / ruler->cells;
    return (1 - share) * domain->lower[axis] + share * domain->upper[axis];
}

static double rounding_within(const DbLevels *levels, double h) {
    return fmin(levels->rounding, MOST_ROUNDING * h);
}

/* The mean gap between levels, where a gap may span several. */
static double mean_gap(const DbLevels *levels) {
    const double *x = levels->value;
    double least = INFINITY, steps = 0;
    for (size_t k = 1; k < levels->count; k++)
        least = fmin(least, x[k] - x[k - 1]);
    for (size_t k = 1; k < levels->count; k++)
        steps += rint((x[k] - x[k - 1]) / least);
    return (x[levels->count - 1] - x[0]) / steps;
}

static DbStatus check_evenness(const DbTable *table, const DbLevels *levels, int axis, double h,
                               DbError *error) {
    const double allowed = 2 * (ASIDE * h + rounding_within(levels, h));
    for (size_t k = 1; k < levels->count; k++) {
        const double offset = levels->value[k] - levels->value[0];
        if (!(fabs(offset - h * rint(offset / h)) <= allowed))
            return DB_FAIL(error, DB_BAD_INPUT,
                           "%s: the points are not evenly spaced, as at %c = %.9g. A mesh that is "
                           "not uniform needs a volume column, or dx, dy and dz",
                           db_table_place(table, levels->row[k]).text, db_axis_name(axis),
                           levels->value[k]);
    }
    return DB_OK;
}

static bool lies_on(const DbDomain *domain, const DbRuler *ruler, int axis,
                    const DbLevels *levels) {
    const double h = spacing(domain, ruler, axis);
    double before = -1;
    for (size_t k = 0; k < levels->count; k++) {
        const double x = levels->value[k], number = number_of(domain, ruler, axis, x);
        const double miss = fabs(x - position_of(domain, ruler, axis, number));
        if (miss > ASIDE * h + rounding_within(levels, h) || number <= before ||
            number > ruler->cells - (ruler->points == DB_CENTRES))
            return false;
        before = number;
    }
    return true;
}

static DbStatus fit_axis(DbCells *cells, const DbLevels *levels, int axis, DbError *error) {
    const DbDomain *domain = &cells->domain;
    DbRuler *ruler = &cells->ruler[axis];
    *ruler = (DbRuler){1, DB_CENTRES};
    if (levels->count == 1)
        return DB_OK; /* a flat axis */
    const double h = mean_gap(levels), last = levels->value[levels->count - 1];
    DB_TRY(check_evenness(cells->table, levels, axis, h, error));
    const double count = rint((domain->upper[axis] - domain->lower[axis]) / h);
    if (count >= 1 && count <= DB_MOST_ROWS) {
        ruler->cells = (int)count;
        if (lies_on(domain, ruler, axis, levels))
            return DB_OK;
        ruler->points = DB_NODES;
        if (lies_on(domain, ruler, axis, levels)) {
            const bool both_ends = number_of(domain, ruler, axis, levels->value[0]) == 0 &&
                                   number_of(domain, ruler, axis, last) == count;
            ruler->points = domain->periodic[axis] && !both_ends ? DB_PERIODIC_NODES : DB_NODES;
            return DB_OK;
        }
    }
    return DB_FAIL(error, DB_BAD_INPUT,
                   "%s: %c goes from %.9g to %.9g in steps of %.6g, which are neither the centres "
                   "nor the nodes of a uniform mesh from %g to %g. Is the domain the case's?",
                   db_table_place(cells->table, levels->row[0]).text, db_axis_name(axis),
                   levels->value[0], last, h, domain->lower[axis], domain->upper[axis]);
}

DbStatus db_lattice_fit(DbCells *cells, const DbSorting *sorting, DbError *error) {
    for (int axis = 0; axis < 3; axis++)
        DB_TRY(fit_axis(cells, &sorting->along[axis], axis, error));
    return DB_OK;
}

/* Where a row stands on the rulers. */
static void locate(const DbCells *cells, const DbSorting *sorting, size_t row, int at[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const DbLevels *levels = &sorting->along[axis];
        at[axis] = levels->count == 1 ? 0
                                      : (int)number_of(&cells->domain, &cells->ruler[axis], axis,
                                                       levels->value[levels->level[row]]);
    }
}

static DbStatus report_missing(const DbCells *cells, const int at[3], double total, size_t row,
                               DbError *error) {
    double x[3] = {0};
    for (int axis = 0; axis < 3; axis++)
        x[axis] = position_of(&cells->domain, &cells->ruler[axis], axis, at[axis]);
    return DB_FAIL(error, DB_BAD_INPUT,
                   "%s: the cell at %s is missing, next in order to this row's. There are %zu rows "
                   "for the %.0f points of a uniform mesh; any other mesh needs a volume column",
                   db_table_place(cells->table, row).text, db_point_text(x, cells->domain.dim).text,
                   cells->count, total);
}

/* Walks through the mesh and the sorted rows side by side. */
static DbStatus check_complete(const DbCells *cells, const DbSorting *sorting, DbError *error) {
    int first[3] = {0}, end[3], top[3];
    double total = 1;
    for (int axis = 0; axis < 3; axis++) {
        const DbRuler *ruler = &cells->ruler[axis];
        const DbLevels *levels = &sorting->along[axis];
        if (ruler->points == DB_PERIODIC_NODES) {
            locate(cells, sorting, levels->row[levels->count - 1], top);
            first[axis] = top[axis] == ruler->cells;
        }
        end[axis] = first[axis] + ruler->cells + (ruler->points == DB_NODES);
        total *= end[axis] - first[axis];
    }
    int due[3] = {first[0], first[1], first[2]};
    for (size_t k = 0; k < cells->count; k++) {
        int at[3];
        locate(cells, sorting, sorting->order[k], at);
        if (at[0] != due[0] || at[1] != due[1] || at[2] != due[2])
            return report_missing(cells, due, total, sorting->order[k], error);
        for (int axis = 0; axis < 3 && ++due[axis] == end[axis]; axis++)
            due[axis] = first[axis];
    }
    if ((double)cells->count < total)
        return report_missing(cells, due, total, sorting->order[cells->count - 1], error);
    return DB_OK;
}

/* Points that lie aside by more than rounding were sampled there, and stay. */
static void restore_positions(const DbCells *cells, const DbLevels *levels, int axis, double *x) {
    const DbDomain *domain = &cells->domain;
    const DbRuler *ruler = &cells->ruler[axis];
    for (int writing = 0; writing < 2; writing++)
        for (size_t row = 0; row < cells->count; row++) {
            const double number = number_of(domain, ruler, axis, x[row]);
            const double exact = position_of(domain, ruler, axis, number);
            if (writing)
                x[row] = exact;
            else if (fabs(x[row] - exact) > levels->rounding)
                return;
        }
}

DbStatus db_lattice_adopt(DbCells *cells, DbTable *table, const DbSorting *sorting,
                          DbError *error) {
    cells->kind = DB_UNIFORM;
    DB_TRY(check_complete(cells, sorting, error));
    for (int axis = 0; axis < cells->domain.dim; axis++)
        if (sorting->along[axis].count > 1)
            restore_positions(cells, &sorting->along[axis], axis,
                              table->column[DB_ROLE_X + axis].values);
    return DB_OK;
}
