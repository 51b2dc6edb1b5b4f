/* A hash of the state's bits, FNV-1a in the order of the cells. */
#ifndef DROPBENCH_MEASURE_DIGEST_H
#define DROPBENCH_MEASURE_DIGEST_H

#include "solver/solver.h"

uint64_t db_measure_digest(const DbSolver *solver);

#endif
