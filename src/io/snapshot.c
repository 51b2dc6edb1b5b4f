#include "io/snapshot.h"

#include "io/vtkhdf.h"
#include "measure/samples.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_ARRAYS = DB_MOST_VARIABLES + 3 };

/* The quantities that are written, and their samples in one chunk */
typedef struct {
    DbQuantities quantities;
    char dataset[MOST_ARRAYS][64];
    double points[DB_HDF_CHUNK][3], values[MOST_ARRAYS * DB_HDF_CHUNK];
} Arrays;

/* The limiter's subcells, so that a troubled cell shows exactly the averages that it holds. A
 * finite volume is its own subcell. */
static DbLattice subcell_lattice(const DbLayout *layout) {
    DbLattice lattice = {.dim = layout->mesh.dim, .cells = layout->mesh.box};
    for (int axis = 0; axis < lattice.dim; axis++) {
        lattice.cells.extent[axis] *= layout->subcells.count;
        lattice.lower[axis] = layout->mesh.lower[axis];
        lattice.upper[axis] = layout->mesh.upper[axis];
    }
    return lattice;
}

static void add_header(DbHdf *file, const DbSolver *solver, const DbLattice *lattice) {
    const DbProgress *progress = db_solver_progress(solver);
    const int dim = lattice->dim, *cells = db_solver_layout(solver)->mesh.box.extent;
    db_hdf_add_format(file, DB_SNAPSHOT_FORMAT);
    db_hdf_add_attribute(file, "/", "time", H5T_NATIVE_DOUBLE, 0, &progress->time);
    db_hdf_add_attribute(file, "/", "steps", H5T_NATIVE_INT64, 0, &progress->steps);
    db_hdf_add_attribute(file, "/", "cells", H5T_NATIVE_INT, dim, cells);
    db_hdf_add_attribute(file, "/", "subcells", H5T_NATIVE_INT, dim, lattice->cells.extent);
    db_hdf_add_attribute(file, "/", "lower", H5T_NATIVE_DOUBLE, dim, lattice->lower);
    db_hdf_add_attribute(file, "/", "upper", H5T_NATIVE_DOUBLE, dim, lattice->upper);
}

static void add_array(DbHdf *file, Arrays *arrays, const DbVariables *fields, int quantity,
                      hid_t type, size_t rows) {
    char *dataset = arrays->dataset[arrays->quantities.count];
    arrays->quantities.of[arrays->quantities.count++] = quantity;
    (void)snprintf(dataset, sizeof *arrays->dataset, DB_VTKHDF_CELLS "/%s",
                   db_sample_name(fields, quantity));
    db_hdf_add_dataset(file, dataset, type, rows, 1);
}

static DbStatus add_samples(DbHdf *file, DbCellReader *reader, const DbLattice *lattice,
                            Arrays *arrays, DbError *error) {
    const DbKernels *kernels = &reader->layout->physics.kernels;
    const DbVariables *fields = reader->layout->physics.variables;
    const size_t total = db_box_count(lattice->cells);
    for (int field = 0; field < kernels->fields; field++)
        add_array(file, arrays, fields, kernels->variable[field], H5T_NATIVE_DOUBLE, total);
    add_array(file, arrays, fields, DB_SAMPLE_DENSITY, H5T_NATIVE_DOUBLE, total);
    add_array(file, arrays, fields, DB_SAMPLE_DENSITY_GRADIENT, H5T_NATIVE_DOUBLE, total);
    add_array(file, arrays, fields, DB_SAMPLE_TROUBLED, H5T_NATIVE_UINT8, total);

    const DbRanks *ranks = &reader->layout->mesh.ranks;
    for (size_t first = 0; first < total && db_ranks_first(ranks, !file->failed) == 0;
         first += DB_HDF_CHUNK) {
        const size_t rows = db_hdf_chunk_rows(first, total);
        for (size_t row = 0; row < rows; row++)
            db_lattice_centre(lattice, first + row, arrays->points[row]);
        DB_TRY(db_measure_samples(reader, &arrays->quantities, rows, (double *)arrays->points,
                                  arrays->values, error));
        for (int k = 0; k < arrays->quantities.count; k++)
            db_hdf_write_rows(file, arrays->dataset[k], H5T_NATIVE_DOUBLE, first, rows,
                              arrays->values + (size_t)k * rows);
    }
    return DB_OK;
}

static DbStatus start_file(DbHdf *file, const char *path, const DbSolver *solver,
                           const DbLattice *lattice, DbError *error) {
    DB_TRY(db_hdf_create(file, path, error));
    add_header(file, solver, lattice);
    return db_vtkhdf_add_lattice(file, lattice, db_solver_progress(solver)->time, error);
}

DbStatus db_snapshot_write(const DbSolver *solver, const char *path, DbError *error) {
    const DbRanks *ranks = &db_solver_layout(solver)->mesh.ranks;
    const DbLattice lattice = subcell_lattice(db_solver_layout(solver));
    DbCellReader reader;
    DB_TRY(db_reader_init(&reader, solver, 1, error));
    DbHdf file = db_hdf_absent();
    Arrays *arrays = calloc(1, sizeof *arrays);
    DbStatus status = !arrays ? DB_FAIL(error, DB_NO_MEMORY, "no memory to write %s", path)
                      : ranks->rank == 0 ? start_file(&file, path, solver, &lattice, error)
                                         : DB_OK;
    status = db_ranks_agree(ranks, status, error);
    if (status == DB_OK)
        status = add_samples(&file, &reader, &lattice, arrays, error);
    free(arrays);
    db_reader_free(&reader);
    return db_ranks_agree(ranks, db_hdf_finish(&file, status, error), error);
}
