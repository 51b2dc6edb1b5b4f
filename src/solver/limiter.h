/* The a posteriori subcell limiter. A cell whose candidate fails is troubled: it is recomputed from
 * its old subcell averages with finite volumes, and its neighbours take the subcells' fluxes on the
 * faces they share with it, and are judged again. If the finite volumes fail too, first order is
 * tried. */
#ifndef DROPBENCH_SOLVER_LIMITER_H
#define DROPBENCH_SOLVER_LIMITER_H

#include "solver/run.h"

/* Sets up the scheme of the subcells, and tells the work space needed. */
DbStatus db_limiter_init(DbSolver *solver, size_t *work, DbError *error);

/* How many cells away a troubled cell reads subcells. */
int db_limiter_reach(const DbSolver *solver);

size_t db_limiter_bytes_per_block(const DbSolver *solver);
DbStatus db_limiter_allocate(DbSolver *solver, DbError *error);
void db_limiter_free(DbLimiter *limiter);

/* Repairs cells until none fails, or records a breakdown. */
DbStatus db_limiter_repair(DbSolver *solver, double dt, DbError *error);

#endif
