/* The last resort of the finite volumes: first order in the cells that they leave unphysical. */
#ifndef DROPBENCH_LIMITER_FALLBACK_H
#define DROPBENCH_LIMITER_FALLBACK_H

#include "run/run.h"

/* Marks a cell for the first-order scheme. False if that was tried, or is not wanted. */
bool db_fall_back(DbSolver *solver, size_t cell);

/* Ends a pass in which this rank has marked some cells, or broken down; all ranks call it. True if
 * the run goes on and any rank has marked one. `on_new`, if given, learns of those in the halo. */
bool db_count_fall_backs(DbSolver *solver, size_t marked,
                         void (*on_new)(DbSolver *solver, size_t cell));

#endif
