/* A finite-volume scheme, set up by db_volumes_init for patches of one shape. */
#ifndef DROPBENCH_SCHEME_VOLUMES_SETUP_H
#define DROPBENCH_SCHEME_VOLUMES_SETUP_H

#include "base/box.h"
#include "scheme/ader.h"
#include "scheme/weno.h"

typedef struct {
    bool weno;
    DbAderSettings ader; /* WENO only */
    DbSlopeKind slope;   /* TVD, and the fall-back to it */
    DbFluxKind flux;
    double alpha_bound; /* of the values on the faces; 0 for none */
} DbVolumesSettings;

typedef struct {
    const DbPhysics *physics;
    DbVolumesSettings settings;
    double cell_size[3];
    DbBox box;
    int ghosts;
    DbWeno from_averages, from_centres;
    DbAder ader;
    size_t sweep_length; /* the most that a pass of the reconstruction writes */
    size_t work;         /* that a patch needs */
} DbVolumes;

#endif
