/* The equations at one full state, as a run's own kernels evaluate them. Variables that the run
 * does not store are read, and given, as zero. */
#ifndef DROPBENCH_SCHEME_POINT_H
#define DROPBENCH_SCHEME_POINT_H

#include "scheme/physics.h"

typedef struct {
    double x[3], t;
} DbEvent;

/* Of ∂t Q + ∂_j F_j + B_j ∂_j Q = S, for one j. The flux of c is u_j, and its product holds
 * −∂_j u_j. */
typedef struct {
    double flux[DB_MOST_VARIABLES], products[DB_MOST_VARIABLES], source[DB_MOST_VARIABLES];
    double signal_speed; /* of the fastest wave, relative to the fluid */
} DbPointTerms;

/* `dq` is ∂_j Q for j = axis, or NULL for zero. */
DbPointTerms db_point_terms(const DbPhysics *physics, DbEvent event, const double *q, int axis,
                            const double *dq);

/* ∂t V of the primitive form. gradient[j] is ∂_j V, or NULL for zero. */
void db_point_primitive_rate(const DbPhysics *physics, DbEvent event, const double *v,
                             const double *const gradient[3], double rate[DB_MOST_VARIABLES]);

#endif
