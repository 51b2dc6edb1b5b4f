/* Zhang and Shu's scaling, which keeps α1 from `bound` to 1 − bound: Q ← Q̄ + θ (Q − Q̄) in a cell,
 * with the greatest θ ≤ 1 that does so. One θ serves all fields, so the cell keeps its totals, and
 * uniform p and u stay uniform. */
#ifndef DROPBENCH_SCHEME_SCALING_H
#define DROPBENCH_SCHEME_SCALING_H

#include "scheme/basis.h"
#include "scheme/physics.h"

/* θ for values of α1 that lie up to `below` under their mean, and up to `above` over it. */
vreal db_scaling_factor(double bound, vreal mean, vreal below, vreal above);

/* x ← centre + θ (x − centre) for `count` vectors. A lane with θ = 1 keeps its bits. */
DB_INLINE void db_scale_about(size_t count, const vreal *centre, vreal theta, vreal *x) {
    for (size_t k = 0; k < count; k++)
        x[k] = vselect(theta < 1, centre[k] + theta * (x[k] - centre[k]), x[k]);
}

/* Scales some lanes of a cell's states, which are at the points of `rule` along each axis. Returns
 * the lanes that have changed. */
DbLaneSet db_scale_states(const DbPhysics *physics, double bound, const DbQuadrature *rule,
                          DbLaneSet lanes, vreal *states);

#endif
