/* Judges candidates. A cell fails if a node is unphysical; with the limiter, also if the mean over
 * a face is, or if a subcell average is unphysical or breaks the relaxed maximum principle. */
#ifndef DROPBENCH_LIMITER_DETECTOR_H
#define DROPBENCH_LIMITER_DETECTOR_H

#include "run/run.h"

size_t db_judge_work(const DbSolver *solver);

/* Sets a block's `failed`, `speed` and next bounds from `next`. Troubled cells are not judged
 * again. */
void db_judge(const DbSolver *solver, size_t block, vreal *work);
void db_judge_all(const DbSolver *solver);

#endif
