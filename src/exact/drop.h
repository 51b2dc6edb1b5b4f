/* What the round droplet and the ellipse share: two fluids with a diffuse interface between them,
 * carried at a uniform velocity through free space or a periodic box. */
#ifndef DROPBENCH_EXACT_DROP_H
#define DROPBENCH_EXACT_DROP_H

#include "base/flow.h"

typedef struct {
    int dim;
    double sigma, p_atm;
    double alpha_min, alpha_max;
    double rho1, rho2;
    double velocity[3];
    double centre[3]; /* at t = 0 */
    double period[3]; /* the sides of the periodic box; 0 along an axis without one */
} DbDrop;

/* Puts the drop, whose `dim` is set, in the periodic box between two corners. */
DbStatus db_drop_enclose(DbDrop *drop, const double lower[3], const double upper[3],
                         DbError *error);

DbStatus db_drop_check(const DbDrop *drop, DbError *error);

/* Refuses a box that cuts off a visible part of the interface. Along `axis`, the nominal interface
 * reaches `extent` from the centre, and its Gaussian has the width `thickness`. */
DbStatus db_drop_check_fit(const DbDrop *drop, int axis, double extent, double thickness,
                           DbError *error);

/* The position relative to the nearest periodic image of the centre. Returns its length. */
double db_drop_locate(const DbDrop *drop, const double x[3], double t, double offset[3]);

/* Sets the state at the distance z from the nominal interface, in thicknesses, from ∇z and
 * p − p_atm:   c = ½ erfc z,   b = ∇c,   α1 = α_min + (α_max − α_min) c. */
void db_drop_fill(const DbDrop *drop, double z, const double gradient[3], double overpressure,
                  double primitive[DB_VARIABLES]);

#endif
