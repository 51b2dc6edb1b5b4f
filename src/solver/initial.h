/* The state from which a run starts, or starts again. */
#ifndef DROPBENCH_SOLVER_INITIAL_H
#define DROPBENCH_SOLVER_INITIAL_H

#include "run/run.h"

DbStatus db_set_initial(DbSolver *solver, const DbFlow *flow, DbError *error);

/* Judges and accepts a `next` that no step has made, with the subcells of the cells marked as
 * troubled. `what` names the data in an error. */
DbStatus db_take_up(DbSolver *solver, const char *what, DbError *error);

#endif
