/* A given source term, as manufactured solutions have. The schemes take it as a pointer that is
 * NULL in all other runs. */
#ifndef DROPBENCH_SCHEME_FORCING_H
#define DROPBENCH_SCHEME_FORCING_H

#include "scheme/physics.h"

typedef struct {
    const DbFlow *flow;
    double time; /* at the start of the step */
    DbLaneSet lanes;
    const double *origin; /* the lowest corner of the mesh */
    int cell[DB_LANES]
            [3]; /* whole numbers, so that a cell is at one place from wherever it is seen */
} DbForcing;

/* The same for the cell that lies `offset` cells further on. */
DbForcing db_forcing_moved(const DbForcing *forcing, const int offset[3]);

/* The source in both forms, at the point ξ of cells of this size, `elapsed` into the step. */
void db_forcing_sample(const DbForcing *forcing, const DbPhysics *physics,
                       const double cell_size[3], const double xi[3], double elapsed,
                       vreal *conserved, vreal *primitive);

#endif
