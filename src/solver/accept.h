/* The end of a step that no cell has failed. */
#ifndef DROPBENCH_SOLVER_ACCEPT_H
#define DROPBENCH_SOLVER_ACCEPT_H

#include "run/run.h"

/* Makes `next` the state, and chooses the step that follows. */
void db_accept(DbSolver *solver);

/* The first cell on this rank with the greatest speed of all ranks; else one that it does not own.
 */
size_t db_fastest_cell(const DbSolver *solver);

#endif
