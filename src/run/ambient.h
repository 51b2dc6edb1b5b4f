/* The prescribed and far-field boundaries, whose ghosts come from an ambient state or flow. A flow
 * is taken on the boundary itself, in the middle of the step. */
#ifndef DROPBENCH_RUN_AMBIENT_H
#define DROPBENCH_RUN_AMBIENT_H

#include "run/run.h"

/* Checks the constant states, and keeps them and their greatest speed. */
DbStatus db_ambient_init(DbSolver *solver, DbError *error);

/* Raises `speed` to that of the fastest wave of the flows at the centres of this rank's faces on
 * the boundary. It fails where a flow is not physical. */
DbStatus db_ambient_survey(const DbSolver *solver, double time, double *speed, DbError *error);

bool db_ambient_varies(const DbSolver *solver);

/* Turns one lane of the inner `state` at the point x of a side into its ghost. */
void db_ambient_ghost(const DbSolver *solver, int side, const double x[3], int lane, vreal *state);

/* Does so for all such ghosts in a window that db_gather_averages has filled. */
void db_ambient_surround(const DbSolver *solver, int parts, const DbCorners *corners, DbBox box,
                         int margin, vreal *window);

#endif
