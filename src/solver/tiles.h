/* The finite-volume schemes on the whole mesh, which is cut into tiles, one to a lane. */
#ifndef DROPBENCH_SOLVER_TILES_H
#define DROPBENCH_SOLVER_TILES_H

#include "run/run.h"

DbStatus db_tiles_init(DbSolver *solver, DbError *error);

/* Fills `next`, falling back to first order where it has to, or records a breakdown. */
void db_tiles_step(DbSolver *solver, double dt);

#endif
