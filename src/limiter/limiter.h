/* The a posteriori subcell limiter. A cell whose candidate fails is troubled: it is recomputed from
 * its old subcell averages with finite volumes, and its neighbours take the subcells' fluxes on the
 * faces they share with it, and are judged again. If the finite volumes fail too, first order is
 * tried.
 *
 * The solver uses this header and detector.h, and its finite-volume schemes use patches.h and
 * fallback.h. What the limiter keeps is DbLimiter, in run/run.h. */
#ifndef DROPBENCH_LIMITER_LIMITER_H
#define DROPBENCH_LIMITER_LIMITER_H

#include "run/run.h"

/* Sets up the scheme of the subcells, and tells the work space needed. */
DbStatus db_limiter_init(DbSolver *solver, size_t *work, DbError *error);

/* How many cells away a troubled cell reads subcells. */
int db_limiter_reach(const DbSolver *solver);

size_t db_limiter_bytes_per_block(const DbSolver *solver);
DbStatus db_limiter_allocate(DbSolver *solver, DbError *error);
void db_limiter_free(DbLimiter *limiter);

/* Repairs cells until none fails, or records a breakdown. */
DbStatus db_limiter_repair(DbSolver *solver, double dt, DbError *error);

/* For a `next` that no step has made. The first makes a cell troubled, and the caller fills its
 * db_next_subcells_of. The second then gives such cells their polynomials and judges all; a
 * troubled cell fails if one of its averages is unphysical. */
DbStatus db_limiter_mark(DbSolver *solver, size_t cell, DbError *error);
void db_limiter_take_up(const DbSolver *solver);

/* Makes the new bounds and subcell averages those of the state, and counts the troubled cells. */
void db_limiter_accept(DbSolver *solver);

#endif
