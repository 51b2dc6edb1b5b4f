#include "score/recognition.h"

#include "score/lattice.h"
#include "score/sizes.h"

#include <math.h>
#include <stdlib.h>

/* Of the domain's side: how far beyond it a rounded node may lie. */
static const double MOST_OVERHANG = 1e-4;

/* The first row whose coordinate differs from that of the first row of all; 0 if there is none. */
static size_t first_change(const DbTable *table, const DbDomain *domain, int axis) {
    const double *x = table->column[DB_ROLE_X + axis].values;
    const double noise = 1e-9 * (domain->upper[0] - domain->lower[0]);
    for (size_t row = 1; x && row < table->rows; row++)
        if (fabs(x[row] - x[0]) > noise)
            return row;
    return 0;
}

static DbStatus report_outside(const DbTable *table, const DbDomain *domain, int axis, size_t row,
                               DbError *error) {
    const double *x = table->column[DB_ROLE_X + axis].values;
    double least = x[0], most = x[0];
    for (size_t k = 1; k < table->rows; k++) {
        least = fmin(least, x[k]);
        most = fmax(most, x[k]);
    }
    return DB_FAIL(error, DB_BAD_INPUT,
                   "%s: %c = %.9g lies outside the domain, which reaches from %g to %g; the file "
                   "reaches from %g to %g. Check its origin and units, or give --ghosts if these "
                   "are ghost cells",
                   db_table_place(table, row).text, db_axis_name(axis), x[row], domain->lower[axis],
                   domain->upper[axis], least, most);
}

static DbStatus confine_axis(DbTable *table, const DbDomain *domain, int axis, bool drop_ghosts,
                             DbError *error) {
    const double *x = table->column[DB_ROLE_X + axis].values;
    const double lower = domain->lower[axis], upper = domain->upper[axis];
    const double overhang =
        fmin(db_table_rounding(table, DB_ROLE_X + axis) + 1e-10 * (upper - lower),
             MOST_OVERHANG * (upper - lower));
    size_t kept = 0;
    for (size_t row = 0; row < table->rows; row++) {
        const bool inside = x[row] >= lower - overhang && x[row] <= upper + overhang;
        if (!inside && (!drop_ghosts || (kept == 0 && row == table->rows - 1)))
            return report_outside(table, domain, axis, row, error);
        if (inside && kept++ != row)
            db_table_move_row(table, row, kept - 1);
    }
    table->rows = kept;
    return DB_OK;
}

DbStatus db_cells_confine(DbTable *table, const DbDomain *domain, DbGhosts ghosts, DbError *error) {
    for (int axis = 0; axis < 3; axis++) {
        DbColumn *column = &table->column[DB_ROLE_X + axis];
        const size_t change = first_change(table, domain, axis);
        if (axis >= domain->dim && change > 0)
            return DB_FAIL(error, DB_BAD_INPUT,
                           "%s: %c varies, but the case has dim=%d; give dim=%d, or one layer of "
                           "cells",
                           db_table_place(table, change).text, db_axis_name(axis), domain->dim,
                           axis + 1);
        /* A constant coordinate says nothing along an axis that the flow does not have. */
        if (axis >= domain->dim || (domain->flat[axis] && change == 0)) {
            free(column->values);
            column->values = NULL;
        } else if (!column->values) {
            return DB_FAIL(error, DB_BAD_INPUT,
                           "%s has no column %c, and the case has dim=%d; name it with --column "
                           "%c=NAME",
                           table->name, db_axis_name(axis), domain->dim, db_axis_name(axis));
        } else if (ghosts != DB_KEEP_GHOSTS) {
            DB_TRY(confine_axis(table, domain, axis, ghosts == DB_DROP_GHOSTS, error));
        }
    }
    return DB_OK;
}

static DbStatus check_distinct(const DbCells *cells, const DbSorting *sorting, DbError *error) {
    const DbTable *table = cells->table;
    for (size_t k = 1; k < table->rows; k++) {
        const size_t earlier = sorting->order[k - 1], row = sorting->order[k];
        bool same = true;
        double x[3] = {0};
        for (int axis = 0; axis < 3 && same; axis++) {
            const DbLevels *levels = &sorting->along[axis];
            same = db_level_of(levels, earlier) == db_level_of(levels, row);
            x[axis] = levels->level ? table->column[DB_ROLE_X + axis].values[row] : 0;
        }
        if (same)
            return DB_FAIL(error, DB_BAD_INPUT,
                           "%s: duplicate point %s, which %s %u has too. A file holds one time and "
                           "each cell once, with enough digits to tell cells apart",
                           db_table_place(table, row).text,
                           db_point_text(x, cells->domain.dim).text,
                           table->has_lines ? "line" : "row", table->lines[earlier]);
    }
    return DB_OK;
}

static DbStatus check_extent(const DbCells *cells, const DbSorting *sorting, DbError *error) {
    for (int axis = 0; axis < cells->domain.dim; axis++) {
        const DbLevels *levels = &sorting->along[axis];
        if (levels->count == 1 && levels->value)
            return DB_FAIL(error, DB_BAD_INPUT,
                           "%s: all rows up to this last one have %c = %.9g, so cells are missing: "
                           "a norm with dim=%d needs the whole domain, not a cut",
                           db_table_place(cells->table, cells->count - 1).text, db_axis_name(axis),
                           levels->value[0], cells->domain.dim);
    }
    return DB_OK;
}

/* Whether the volumes that the file gives are those of the lattice that its points lie on. */
static bool sizes_agree(const DbCells *cells) {
    const double *volume = cells->table->column[DB_ROLE_VOLUME].values;
    for (size_t row = 0; row < cells->count; row++)
        if (fabs(volume[row] / db_cells_at(cells, row).volume - 1) > 1e-3)
            return false;
    return true;
}

static DbStatus recognise(DbCells *cells, DbTable *table, const DbSorting *sorting,
                          DbError *error) {
    DB_TRY(check_distinct(cells, sorting, error));
    DB_TRY(check_extent(cells, sorting, error));
    DB_TRY(db_sizes_complete(table, &cells->domain, error));
    const DbStatus fit = db_lattice_fit(cells, sorting, error);
    if (table->column[DB_ROLE_VOLUME].values && !(fit == DB_OK && sizes_agree(cells)))
        return db_sizes_adopt(cells, table, error);
    return fit == DB_OK ? db_lattice_adopt(cells, table, sorting, error) : fit;
}

DbStatus db_cells_recognise(DbCells *cells, DbTable *table, const DbDomain *domain,
                            DbError *error) {
    *cells = (DbCells){.domain = *domain, .kind = DB_UNIFORM, .count = table->rows, .table = table};
    DbSorting sorting;
    DbStatus status = db_sorting_init(&sorting, table, domain->dim, error);
    if (status == DB_OK)
        status = recognise(cells, table, &sorting, error);
    db_sorting_free(&sorting);
    return status;
}
