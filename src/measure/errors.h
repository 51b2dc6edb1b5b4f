/* Errors against an exact flow. L1 = ∫|e| and L2 = (∫e²)^½ are not divided by the domain's size.
 *
 * A polynomial of degree N is compared at N + 4 Gauss points along each axis. Averages, of finite
 * volumes and of troubled cells, are compared with exact averages. */
#ifndef DROPBENCH_MEASURE_ERRORS_H
#define DROPBENCH_MEASURE_ERRORS_H

#include "solver/solver.h"

typedef struct {
    double l1, l2, linf;
} DbNorms;

typedef struct {
    DbNorms conserved[DB_VARIABLES], primitive[DB_VARIABLES];
} DbErrors;

DbStatus db_measure_errors(const DbSolver *solver, const DbFlow *exact, DbErrors *errors,
                           DbError *error);

#endif
