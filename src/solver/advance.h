/* The time loop. */
#ifndef DROPBENCH_SOLVER_ADVANCE_H
#define DROPBENCH_SOLVER_ADVANCE_H

#include "solver/solver.h"

/* When to stop advancing. Only `time` changes a step. */
typedef struct {
    double time;       /* land on it exactly */
    double pause;      /* after the step that reaches it */
    int64_t max_steps; /* counted from the start of the run */
    double seconds;    /* of wall time */
} DbGoal;

typedef enum { DB_AT_TIME, DB_AT_PAUSE, DB_AT_STEPS, DB_AT_SECONDS, DB_AT_BREAKDOWN } DbStop;

/* A breakdown is a result, not a failure. The solver then keeps its last physical state. */
DbStatus db_solver_advance(DbSolver *solver, const DbGoal *goal, DbStop *stop, DbError *error);

#endif
