/* Taking a run apart and putting it together again. The state of its cells and its past decide all
 * that follows, to the bit: speeds, bounds and the next step are computed from them. */
#ifndef DROPBENCH_SOLVER_RESUME_H
#define DROPBENCH_SOLVER_RESUME_H

#include "solver/solver.h"

typedef struct {
    double time, first_dt, step_seconds, troubled_mean, troubled_max;
    int64_t steps;
    DbRemedies counts;
    DbSum inflow[DB_BALANCED];
} DbPast;

DbPast db_solver_past(const DbSolver *solver);

/* A cell's conserved states as [point][stored field]. Only a troubled cell has subcells. */
typedef enum { DB_AT_NODES, DB_AT_SUBCELLS } DbPoints;

void db_solver_get_cell(const DbSolver *solver, size_t cell, DbPoints points, double *values);

/* Putting its subcells makes a cell troubled. */
DbStatus db_solver_put_cell(DbSolver *solver, size_t cell, DbPoints points, const double *values,
                            DbError *error);

/* Goes on from the cells that were put, which must be all. After a failure here or there, the
 * solver can only be freed. */
DbStatus db_solver_resume(DbSolver *solver, const DbPast *past, DbError *error);

#endif
