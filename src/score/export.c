#include "score/export.h"

#include "io/hdf.h"
#include "io/partial.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What no solver could start from, or NULL. Unlike ours, another may take pure phases, and any
 * pressure at which the mixture has a speed of sound: Σ α_k γ_k (p + Π_k)/(γ_k − 1) > 0. */
static const char *defect_of(const DbModel *model, const double values[DB_QUANTITIES]) {
    static const double ROUNDING = 1e-12;
    const double alpha[2] = {values[DB_ALPHA], 1 - values[DB_ALPHA]};
    const double *mass = values + DB_CONSERVED + DB_RHO1, rho = values[DB_MIXTURE_DENSITY];
    if (fmin(alpha[0], alpha[1]) < -ROUNDING)
        return "alpha1 is not from 0 to 1";
    if (rho <= 0 || fmin(mass[0], mass[1]) < -ROUNDING * rho)
        return "a density is not positive";
    double stiffness = 0;
    for (int k = 0; k < 2; k++)
        stiffness += alpha[k] * model->gamma[k] * model->heat[k] * (values[DB_P] + model->pi[k]);
    return stiffness <= 0 ? "p is too low for a speed of sound" : NULL;
}

static DbStatus compute_row(const DbExport *export, size_t row, double values[DB_ROLES],
                            DbError *error) {
    const DbCell cell = db_cells_at(export->cells, row);
    for (int axis = 0; axis < 3; axis++) {
        values[DB_ROLE_X + axis] = cell.x[axis];
        values[DB_ROLE_DX + axis] = cell.width[axis];
    }
    values[DB_ROLE_VOLUME] = cell.volume;
    DB_TRY(db_reference_at(export->reference, &cell, export->averaged, values, error));
    const char *defect = defect_of(&export->reference->model, values);
    if (defect)
        return DB_FAIL(error, DB_BAD_INPUT, "the state to export at %s: %s",
                       db_point_text(cell.x, export->cells->domain.dim).text, defect);
    return DB_OK;
}

/* Seventeen digits read back exactly. Adding zero turns −0 into 0. */
static DbStatus print_rows(const DbExport *export, FILE *file, DbError *error) {
    const int last = export->columns - 1;
    for (int k = 0; k <= last; k++)
        (void)fprintf(file, "%s%c", db_role_name(export->role[k]), k < last ? ',' : '\n');
    for (size_t row = 0; row < export->cells->count && !ferror(file); row++) {
        double values[DB_ROLES];
        DB_TRY(compute_row(export, row, values, error));
        for (int k = 0; k <= last; k++)
            (void)fprintf(file, "%.17g%c", values[export->role[k]] + 0.0, k < last ? ',' : '\n');
    }
    return DB_OK;
}

DbStatus db_export_csv(const DbExport *export, const char *path, DbError *error) {
    char partial[PATH_MAX];
    DB_TRY(db_partial_name(path, partial, error));
    FILE *file = fopen(partial, "w");
    if (!file)
        return DB_FAIL(error, DB_IO_FAILURE, "cannot write %s: %s", path, strerror(errno));
    DbStatus status = print_rows(export, file, error);
    const bool printed = !ferror(file), closed = fclose(file) == 0;
    if (status == DB_OK && !(printed && closed && db_partial_commit(partial, path)))
        status = DB_FAIL(error, DB_IO_FAILURE, "cannot write %s: %s", path, strerror(errno));
    if (status != DB_OK)
        (void)unlink(partial);
    return status;
}

static void add_header(DbHdf *file, const DbExport *export) {
    const DbCells *cells = export->cells;
    const int dim = cells->domain.dim;
    db_hdf_add_format(file, DB_EXPORT_FORMAT);
    db_hdf_add_text(file, "/", "case", export->description);
    db_hdf_add_text(file, "/", "values", export->averaged ? "averages" : "points");
    db_hdf_add_attribute(file, "/", "time", H5T_NATIVE_DOUBLE, 0, &export->reference->time);
    db_hdf_add_attribute(file, "/", "lower", H5T_NATIVE_DOUBLE, dim, cells->domain.lower);
    db_hdf_add_attribute(file, "/", "upper", H5T_NATIVE_DOUBLE, dim, cells->domain.upper);
    const int counts[3] = {cells->ruler[0].cells, cells->ruler[1].cells, cells->ruler[2].cells};
    if (!cells->table)
        db_hdf_add_attribute(file, "/", "cells", H5T_NATIVE_INT, dim, counts);
}

static DbStatus add_columns(DbHdf *file, const DbExport *export, double (*chunk)[DB_HDF_CHUNK],
                            DbError *error) {
    const size_t total = export->cells->count;
    for (int k = 0; k < export->columns; k++)
        db_hdf_add_dataset(file, db_role_name(export->role[k]), H5T_NATIVE_DOUBLE, total, 1);
    for (size_t first = 0; first < total && !file->failed; first += DB_HDF_CHUNK) {
        const size_t rows = db_hdf_chunk_rows(first, total);
        for (size_t row = 0; row < rows; row++) {
            double values[DB_ROLES];
            DB_TRY(compute_row(export, first + row, values, error));
            for (int k = 0; k < export->columns; k++)
                chunk[k][row] = values[export->role[k]];
        }
        for (int k = 0; k < export->columns; k++)
            db_hdf_write_rows(file, db_role_name(export->role[k]), H5T_NATIVE_DOUBLE, first, rows,
                              chunk[k]);
    }
    return DB_OK;
}

DbStatus db_export_hdf(const DbExport *export, const char *path, DbError *error) {
    DbHdf file;
    DB_TRY(db_hdf_create(&file, path, error));
    add_header(&file, export);
    double(*chunk)[DB_HDF_CHUNK] = calloc(DB_ROLES, sizeof *chunk);
    const DbStatus status = chunk ? add_columns(&file, export, chunk, error)
                                  : DB_FAIL(error, DB_NO_MEMORY, "no memory to write %s", path);
    free(chunk);
    return db_hdf_finish(&file, status, error);
}
