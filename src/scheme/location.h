/* Where a cell lies, and which step it takes. The schemes pass it as a pointer, which is NULL
 * unless a run has a given source, as manufactured solutions do, or kernels that are `placed`. */
#ifndef DROPBENCH_SCHEME_LOCATION_H
#define DROPBENCH_SCHEME_LOCATION_H

#include "base/flow.h"
#include "base/vreal.h"

/* The point ξ of a cell is at origin + (cell + ξ) size. */
typedef struct {
    vreal cell[3]; /* whole numbers, so that a cell is at one place from wherever it is seen */
    double origin[3], size[3];
    double period[3];     /* in cells; 0 along an axis that does not wrap */
    double time, dt;      /* the step's start and length */
    DbLaneSet lanes;      /* in use */
    const DbFlow *source; /* the flow whose source is given, or NULL */
} DbLocation;

/* The points of a tensor-product rule in a cell, x running fastest, from the `first` on. */
typedef struct {
    const DbLocation *where;
    const double *xi;
    unsigned per_axis, first;
} DbNodes;

/* The cell that lies `offset` cells further on, at most a period outside the mesh. It is made in
 * `room`, unless `from` is NULL. */
static inline const DbLocation *db_location_moved(const DbLocation *from, const int offset[3],
                                                  DbLocation *room) {
    if (!from)
        return NULL;
    *room = *from;
    for (int axis = 0; axis < 3; axis++) {
        const double period = from->period[axis];
        const vreal cell = from->cell[axis] + (double)offset[axis];
        room->cell[axis] =
            vselect(cell < 0, cell + period, vselect(cell >= period, cell - period, cell));
    }
    return room;
}

#endif
