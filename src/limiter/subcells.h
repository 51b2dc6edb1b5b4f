/* The limiter's work on its lists of cells and blocks. */
#ifndef DROPBENCH_LIMITER_SUBCELLS_H
#define DROPBENCH_LIMITER_SUBCELLS_H

#include "run/run.h"

size_t db_subcells_work(const DbSolver *solver);

/* Projects the unprojected cells, then advances the queued ones, each DB_LANES at a time. */
void db_subcells_recompute(const DbStep *step);

/* Rebuilds the candidates of the changed blocks, and judges them. */
void db_subcells_settle(const DbStep *step);

/* The task of db_limiter_take_up for one block. Its context is the solver. */
DbTask db_subcells_take_up;

#endif
