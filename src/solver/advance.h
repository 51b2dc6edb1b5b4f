/* The time loop, whose entry is db_solver_advance. */
#ifndef DROPBENCH_SOLVER_ADVANCE_H
#define DROPBENCH_SOLVER_ADVANCE_H

#include "solver/run.h"

/* Makes `next` the state, and chooses the step that follows. */
void db_accept(DbSolver *solver);

#endif
