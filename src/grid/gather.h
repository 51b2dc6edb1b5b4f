/* Cuts a window, ghosts and all, out of a mesh whose cells are divided into parts^dim subcells. */
#ifndef DROPBENCH_GRID_GATHER_H
#define DROPBENCH_GRID_GATHER_H

#include "base/flow.h"
#include "grid/mesh.h"

enum { DB_MAX_WINDOW = 96 };

/* What the boundaries make of the stored fields. */
typedef struct {
    double parity[8][DB_MOST_VARIABLES]; /* [a bit for each axis that is mirrored] */
} DbGhostRule;

typedef struct {
    const DbMesh *mesh;
    const DbGhostRule *ghosts;
    int parts;
    size_t fields;
    /* [block][lane][subcell][field], or `in_vectors`: [block][subcell][field][lane]. They are
     * needed only near the windows. */
    const double *const *averages;
    bool in_vectors;
    const DbLaneSet *marks; /* [block] */
} DbFineGrid;

/* The first subcell of a box in each of the first `count` lanes */
typedef struct {
    int count, first[DB_LANES][3];
} DbCorners;

/* The window is `box` and `margin` more all round. Beyond an open side it repeats the last volume.
 */
void db_gather_averages(const DbFineGrid *grid, const DbCorners *corners, DbBox box, int margin,
                        vreal *window);
void db_gather_marks(const DbFineGrid *grid, const DbCorners *corners, DbBox box, int margin,
                     DbLaneSet *window);

#endif
