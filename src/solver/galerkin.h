/* The ADER-DG step, in strong form. With bars for averages over the step,
 *
 *   Q ← Q − Δt (∂_j F̄_j + products) − Δt/Δx_j lift(the fluctuations from the faces normal to j). */
#ifndef DROPBENCH_SOLVER_GALERKIN_H
#define DROPBENCH_SOLVER_GALERKIN_H

#include "run/run.h"

size_t db_galerkin_work(const DbSolver *solver);

/* About what db_galerkin_allocate takes. */
double db_galerkin_bytes(const DbSolver *solver);
DbStatus db_galerkin_allocate(DbSolver *solver, DbError *error);
void db_galerkin_free(DbGalerkin *galerkin);

/* Gives every cell its candidate in `next`, and judges it. */
void db_galerkin_step(DbSolver *solver, double dt);

#endif
