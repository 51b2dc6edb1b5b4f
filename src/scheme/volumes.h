/* The finite-volume schemes, MUSCL–Hancock and ADER-WENO, on a patch of cells with ghosts around
 * it. Each lane holds a patch of its own: the subcells of a troubled cell, or a tile of the mesh.
 * What crosses a face depends on the cells near it alone, so patches that meet agree on it to the
 * bit. */
#ifndef DROPBENCH_SCHEME_VOLUMES_H
#define DROPBENCH_SCHEME_VOLUMES_H

#include "scheme/volumes_setup.h"

/* What a cell that is left unphysical can be marked for, in the order of trial. */
typedef enum { DB_TO_TVD, DB_TO_FIRST_ORDER, DB_FALL_BACKS } DbFallBack;

/* A marked cell takes its face neighbours along, so the marks reach one cell beyond the ghosts that
 * have traces. */
enum { DB_MARK_GHOSTS = 2 };

/* A border is [part][point][field]. */
enum { DB_BORDER_STATE, DB_BORDER_FLUX, DB_BORDER_FLUCTUATION, DB_BORDER_PARTS };

typedef struct {
    DbLaneSet lanes;                 /* in use */
    vreal *averages;                 /* in: conserved, with ghosts */
    DbLaneSet *marks[DB_FALL_BACKS]; /* in: with DB_MARK_GHOSTS; all NULL for none */
    const DbLocation *where;         /* in: of the first cell that is no ghost; may be NULL */
    /* In: the lanes in which a side is a wall whose ghosts would not evolve as mirror images, and
     * what a mirror across each axis makes of the fields. */
    DbLaneSet walls[DB_SIDES];
    const double *parity[3];
    vreal *updated;    /* out */
    DbLaneSet *scaled; /* out, for each cell; NULL without an alpha_bound */
    /* Out: for each side, the trace of the ghosts and then the fluctuations that they receive.
     */
    vreal *border[DB_SIDES];
    vreal *work;
} DbPatch;

DbStatus db_volumes_init(DbVolumes *volumes, const DbPhysics *physics,
                         const DbVolumesSettings *settings, DbBox box, const double cell_size[3],
                         DbError *error);

/* The same scheme on another box. */
void db_volumes_reshape(DbVolumes *volumes, DbBox box);

/* Of one part of a border normal to the axis. */
size_t db_volumes_face_length(const DbVolumes *volumes, int axis);

/* Lays a patch out in `work`, with no lane in use and no cell marked. */
DbPatch db_volumes_patch(const DbVolumes *volumes, bool with_marks, vreal *work);

void db_volumes_step(const DbVolumes *volumes, double dt, const DbPatch *patch);

/* inflow += what enters through one face of the border, in one lane. */
void db_volumes_add_inflow(const DbVolumes *volumes, double dt, const DbPatch *patch, int lane,
                           int side, size_t face, double *inflow);

#endif
