/* Judges candidates. A cell fails if a node is unphysical; with the limiter, also if the mean over
 * a face is, or if a subcell average is unphysical or breaks the relaxed maximum principle. */
#ifndef DROPBENCH_SOLVER_DETECTOR_H
#define DROPBENCH_SOLVER_DETECTOR_H

#include "solver/run.h"

/* Bounds that hold no value, or every value. */
void db_bounds_reset(size_t fields, bool empty, vreal *bounds);

size_t db_judge_work(const DbSolver *solver);

/* Sets a block's `failed`, `speed` and next bounds from `next`. Troubled cells are not judged
 * again. */
void db_judge(const DbSolver *solver, size_t block, vreal *work);
void db_judge_all(const DbSolver *solver);

#endif
