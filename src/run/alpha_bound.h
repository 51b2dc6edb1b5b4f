/* `alpha_bound` in a run: its candidates and subcells are scaled, and the cells are counted. */
#ifndef DROPBENCH_RUN_ALPHA_BOUND_H
#define DROPBENCH_RUN_ALPHA_BOUND_H

#include "run/run.h"

/* Scales some lanes of a block of `next`. */
void db_bound_candidate(const DbSolver *solver, size_t block, DbLaneSet lanes);

/* Scales the new subcell averages of `count` cells, cell k being in lane k. */
void db_bound_subcells(const DbSolver *solver, const size_t *cells, size_t count, vreal *subcells);

/* Ends a step on all ranks. Returns the number of cells that it has scaled. */
int64_t db_count_scaled(const DbSolver *solver);

#endif
