/* The limiter's work on its lists of cells and blocks. */
#ifndef DROPBENCH_SOLVER_SUBCELLS_H
#define DROPBENCH_SOLVER_SUBCELLS_H

#include "solver/run.h"

size_t db_subcells_work(const DbSolver *solver);

/* Projects the unprojected blocks, then advances the queued cells, DB_LANES at a time. */
void db_subcells_recompute(const DbStep *step);

/* Rebuilds the candidates of the changed blocks, and judges them. */
void db_subcells_settle(const DbStep *step);

/* Gives a block's troubled cells the polynomials of their new averages, and judges the block. */
void db_subcells_adopt(const DbSolver *solver, size_t block, vreal *work);

#endif
