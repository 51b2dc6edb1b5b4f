/* A uniform lattice of cells in VTKHDF 1.0, the HDF5 layout that VTK and ParaView read.
 *
 * It is stored as an unstructured grid. VTK 9.1 misreads an image that has cell data or fewer than
 * three dimensions, and the explicit geometry compresses well. */
#ifndef DROPBENCH_IO_VTKHDF_H
#define DROPBENCH_IO_VTKHDF_H

#include "base/box.h"
#include "io/hdf.h"

/* Cells and points are numbered with x fastest. */
typedef struct {
    int dim;
    DbBox cells;
    double lower[3], upper[3];
} DbLattice;

void db_lattice_centre(const DbLattice *lattice, size_t cell, double x[3]);

/* Writes the geometry and the time. Datasets with a row a cell then go in DB_VTKHDF_CELLS. */
DbStatus db_vtkhdf_add_lattice(DbHdf *file, const DbLattice *lattice, double time, DbError *error);

#define DB_VTKHDF_CELLS "/VTKHDF/CellData"

#endif
