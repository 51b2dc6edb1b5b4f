/* The least and greatest value of each judged field among a cell's subcells. They are costly, so
 * they are found only where a verdict turns on them. Elsewhere they are known to lie between an
 * inner and an outer range, which drift apart from step to step. */
#ifndef DROPBENCH_LIMITER_BOUNDS_H
#define DROPBENCH_LIMITER_BOUNDS_H

#include "run/run.h"

size_t db_bounds_bytes_per_block(const DbSolver *solver);
bool db_bounds_allocate(const DbSolver *solver, DbBounds *bounds);
void db_bounds_free(DbBounds *bounds);

/* The old bounds of a state that no step has made: a block's own values at the nodes of `next`, or
 * bounds everywhere that any value obeys. */
void db_bound_by_nodes(const DbSolver *solver, size_t block);
void db_lift_bounds(const DbSolver *solver);

size_t db_bounds_work(const DbSolver *solver);

/* Starts to bring a block's bounds into the cache. */
void db_bounds_fetch(const DbSolver *solver, size_t block);

/* Sets a block's next bounds from the subcells of `next`. Gives its middle subcell, and the lanes
 * in which all subcells and means over faces are physical. */
DbLaneSet db_bounds_find(const DbSolver *solver, size_t block, vreal *middle, vreal *work);

/* Sets them from the old ones and the change at the nodes, and gives the range of each field's
 * change in the subcells. Fails unless that shows that all of those are physical. */
bool db_bounds_carry(const DbSolver *solver, size_t block, DbRange *change);

/* The old bounds of a block's neighbourhoods: an inner range of one field, or the exact ranges of
 * all fields in some lanes. */
DbRange db_bounds_inner_around(const DbSolver *solver, size_t block, size_t f);
void db_bounds_exact_around(const DbSolver *solver, size_t block, DbLaneSet lanes, DbRange *around,
                            vreal *work);

#endif
