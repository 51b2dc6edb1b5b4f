/* What a checkpoint keeps of the initial state, to tell whether a run starts from the same one.
 * A digest would differ between builds by round-off, and samples would miss a small feature. */
#ifndef DROPBENCH_IO_SIGNATURE_H
#define DROPBENCH_IO_SIGNATURE_H

#include "solver/solver.h"

/* For each conserved variable q, over all nodes k of the mesh. */
typedef struct {
    double sum[DB_MOST_VARIABLES]; /* Σ w_k q_k, with weights that are scattered over [−1, 1) */
    double
        size[DB_MOST_VARIABLES]; /* √(Σ q_k²), to which the round-off in that sum is proportional */
} DbSignature;

DbSignature db_signature(const DbSolver *solver);

#endif
