/* What finite volumes need at a wall beyond the mirror images of their averages, where the
 * equations are not their own mirror image. */
#ifndef DROPBENCH_RUN_WALLS_H
#define DROPBENCH_RUN_WALLS_H

#include "run/run.h"

/* Tells a filled patch which of its sides lie on walls. With gravity, it also continues the
 * hydrostatic pressure into the ghosts there: ∂_n p = ρ g_n at a wall, and a mirror would make a
 * kink of that. */
void db_walls_prepare(const DbSolver *solver, const DbVolumes *volumes, int parts,
                      const DbCorners *corners, DbPatch *patch);

#endif
