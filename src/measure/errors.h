/* Errors against an exact flow.
 *
 * A polynomial of degree N is compared at N + 4 Gauss points along each axis. Averages, of finite
 * volumes and of troubled cells, are compared with exact averages. */
#ifndef DROPBENCH_MEASURE_ERRORS_H
#define DROPBENCH_MEASURE_ERRORS_H

#include "measure/norms.h"
#include "solver/solver.h"

typedef struct {
    DbNorms conserved[DB_MOST_VARIABLES], primitive[DB_MOST_VARIABLES];
} DbErrors;

DbStatus db_measure_errors(const DbSolver *solver, const DbFlow *exact, DbErrors *errors,
                           DbError *error);

#endif
