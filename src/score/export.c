#include "score/export.h"

#include "score/stored.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static DbStatus compute_row(const DbExport *export, size_t row, double values[DB_ROLES],
                            DbError *error) {
    const DbCell cell = db_cells_at(export->cells, row);
    for (int axis = 0; axis < 3; axis++) {
        values[DB_ROLE_X + axis] = cell.x[axis];
        values[DB_ROLE_DX + axis] = cell.width[axis];
    }
    values[DB_ROLE_VOLUME] = cell.volume;
    return db_reference_at(export->reference, &cell, export->averaged, values, error);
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
    struct stat old;
    if (stat(path, &old) == 0 && !S_ISREG(old.st_mode))
        return DB_FAIL(error, DB_BAD_INPUT, "cannot write %s: it is not a regular file", path);
    if (snprintf(partial, sizeof partial, "%s.%ld.partial", path, (long)getpid()) >= PATH_MAX)
        return DB_FAIL(error, DB_BAD_INPUT, "cannot write %.60s...: the name is too long", path);
    FILE *file = fopen(partial, "w");
    if (!file)
        return DB_FAIL(error, DB_IO_FAILURE, "cannot write %s: %s", path, strerror(errno));
    DbStatus status = print_rows(export, file, error);
    const bool printed = !ferror(file), closed = fclose(file) == 0;
    if (status == DB_OK && !(printed && closed && rename(partial, path) == 0))
        status = DB_FAIL(error, DB_IO_FAILURE, "cannot write %s: %s", path, strerror(errno));
    if (status != DB_OK)
        (void)unlink(partial);
    return status;
}

static void add_header(DbHdf *file, const DbExport *export) {
    const DbCells *cells = export->cells;
    const int dim = cells->domain.dim;
    db_hdf_add_text(file, "/", "format", DB_EXPORT_FORMAT);
    db_hdf_add_attribute(file, "/", "version", H5T_NATIVE_INT, 0, &(const int){DB_EXPORT_VERSION});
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
    if (status == DB_OK)
        return db_hdf_commit(&file, error);
    db_hdf_discard(&file);
    return status;
}
