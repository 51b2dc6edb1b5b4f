/* What the limiter and the tiles give to the finite-volume schemes. */
#ifndef DROPBENCH_LIMITER_PATCHES_H
#define DROPBENCH_LIMITER_PATCHES_H

#include "run/run.h"

/* Lays a patch out in `work`, fills it from `averages`, with `parts` volumes to a cell along each
 * axis, and takes the step. */
DbPatch db_advance_patch(const DbStep *step, const DbVolumes *volumes, int parts,
                         const DbCorners *corners, vreal *work);

#endif
