/* The last resort of the finite volumes: a lower order in the cells that they leave unphysical. */
#ifndef DROPBENCH_LIMITER_FALLBACK_H
#define DROPBENCH_LIMITER_FALLBACK_H

#include "run/run.h"

/* Marks a cell for the next fall-back that is wanted. False if it has tried them all. */
bool db_fall_back(DbSolver *solver, size_t cell);

/* Ends a pass in which this rank may have marked cells, or broken down; all ranks call it. True if
 * the run goes on and any rank has marked one. `on_new`, if given, learns of those in the halo. */
bool db_count_fall_backs(DbSolver *solver, void (*on_new)(DbSolver *solver, size_t cell));

/* Ends a step. Clears the marks for one fall-back, and returns how many there were on all ranks. */
int64_t db_clear_marks(DbSolver *solver, DbFallBack kind);

#endif
