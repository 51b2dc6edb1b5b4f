/* The droplet in equilibrium: a slab in 1-D, a column in 2-D, a sphere in 3-D.
 *
 *     z = (r/R − 1)/k,     p = p_atm + (d − 1) (σ/R) p̂(r/R, k),
 *     ρ1 = ρ̄1 [1 + δ sin ω(2x + y) cos ω(x − 2y)],   ρ2 = ρ̄2 [1 + δ sin ω(x − 2y) cos ω(2x + y)],
 *
 * with x, y and r measured from the moving centre, and c, b and α1 as in drop.h. */
#ifndef DROPBENCH_EXACT_DROPLET_H
#define DROPBENCH_EXACT_DROPLET_H

#include "exact/drop.h"
#include "exact/formula.h"

typedef struct {
    DbDrop drop;
    double radius, k_eps;
    double ripple, ripple_wavenumber; /* δ and ω */
} DbDroplet;

DbStatus db_droplet_check(const DbDroplet *droplet, DbError *error);

/* A thread-safe flow in double. Pass its context to db_droplet_destroy. */
DbStatus db_droplet_create(const DbDroplet *droplet, DbFlow *flow, DbError *error);
void db_droplet_destroy(void *context);

/* The state at one point and time, in MPFR, of a droplet that starts at the origin. */
extern const DbFormula db_droplet_formula;

#endif
