/* The locations of a solver's cells. Each function fills `room` and returns it, or returns NULL if
 * nothing in the run depends on position and time. */
#ifndef DROPBENCH_RUN_LOCATIONS_H
#define DROPBENCH_RUN_LOCATIONS_H

#include "run/run.h"

static inline bool db_needs_locations(const DbSolver *solver) {
    return solver->layout.physics.kernels.placed || solver->forcing.source;
}

/* The volumes at some corners in this step, if each cell is cut in `parts` along each axis. */
const DbLocation *db_locate_corners(const DbStep *step, int parts, const DbCorners *corners,
                                    DbLocation *room);

/* The cells of a block in this step. */
const DbLocation *db_locate_block(const DbStep *step, size_t block, DbLocation *room);

/* Some cells at the time of the solver's next state: all of a block, or one for each of `lanes`. */
const DbLocation *db_locate_next_block(const DbSolver *solver, size_t block, DbLocation *room);
const DbLocation *db_locate_next_cells(const DbSolver *solver, const size_t *cells, DbLaneSet lanes,
                                       DbLocation *room);

#endif
