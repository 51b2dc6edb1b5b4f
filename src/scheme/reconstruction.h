/* From the averages of a patch to what each cell brings to its faces. */
#ifndef DROPBENCH_SCHEME_RECONSTRUCTION_H
#define DROPBENCH_SCHEME_RECONSTRUCTION_H

#include "scheme/volumes_setup.h"

/* Data over a box of cells, `length` vectors a cell. */
typedef struct {
    const vreal *data;
    DbBox box;
    size_t length;
} DbCellData;

/* Sets `ghosts` and `sweep_length`, and returns the work that db_reconstruct_cell needs. */
size_t db_reconstruction_plan(DbVolumes *volumes);

/* All that the cells can share. `work` holds two sweeps, and the result. */
DbCellData db_reconstruct_patch(const DbVolumes *volumes, const vreal *averages, vreal *work);

/* The traces [side] and mean products of cell `at` of the patch with one ring of ghosts. */
void db_reconstruct_cell(const DbVolumes *volumes, double dt, const DbCellData *shared,
                         const int at[3], const DbLocation *where, vreal *traces, vreal *products,
                         vreal *work);

/* The same by MUSCL–Hancock, whatever the scheme. `average` lies among those of its patch. */
void db_linear_cell(const DbVolumes *volumes, double dt, const vreal *average,
                    const DbLocation *where, vreal *traces, vreal *products);

/* The same to first order. */
void db_constant_cell(const DbVolumes *volumes, const vreal *average, const DbLocation *where,
                      vreal *traces, vreal *products);

#endif
