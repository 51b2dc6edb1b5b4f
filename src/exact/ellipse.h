/* An elliptical column at the moment of its greatest stretch. It is initial data, not a solution:
 * at a later time it has only been carried along.
 *
 *     z = (r − R_ψ)/ε,     p = p_atm + (σ/R_κ) p̂(r/R_ψ, ε/R_ψ),
 *
 * where the ray through the point meets the ellipse at the distance R_ψ from the centre. R_κ is as
 * in curvature.h, and c, b and α1 as in drop.h. */
#ifndef DROPBENCH_EXACT_ELLIPSE_H
#define DROPBENCH_EXACT_ELLIPSE_H

#include "exact/drop.h"

typedef struct {
    DbDrop drop; /* with dim = 2 */
    double rx, ry, eps;
    double angle; /* of the axis rx, anticlockwise from x, in degrees */
} DbEllipse;

/* A thread-safe flow in double. Pass its context to db_ellipse_destroy. */
DbStatus db_ellipse_create(const DbEllipse *ellipse, DbFlow *flow, DbError *error);
void db_ellipse_destroy(void *context);

#endif
