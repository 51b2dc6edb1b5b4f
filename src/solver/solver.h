/* One run: making it, and reading its state. Where ranks share the mesh, all of them make, advance
 * and measure their solvers together, and get the same results and the same errors. */
#ifndef DROPBENCH_SOLVER_SOLVER_H
#define DROPBENCH_SOLVER_SOLVER_H

#include "base/sum.h"
#include "run/layout.h"
#include "run/progress.h"
#include "run/settings.h"

typedef struct DbSolver DbSolver;

typedef struct {
    double bytes; /* on this rank, without outflow ghosts and the subcells of troubled cells */
    size_t dofs;  /* of the whole mesh */
} DbPlan;

/* Checks the settings, and tells what the run would take, at once whatever its size. */
DbStatus db_solver_plan(const DbSettings *settings, DbPlan *plan, DbError *error);

/* If the initial flow has a source, the solver applies it, and the flow must outlive the solver. */
DbStatus db_solver_new(DbSolver **solver, const DbSettings *settings, const DbFlow *initial,
                       DbError *error);
void db_solver_free(DbSolver *solver);

const DbProgress *db_solver_progress(const DbSolver *solver);

/* What has entered through the boundary since the start, by conserved variable. */
void db_solver_inflow(const DbSolver *solver, DbSum inflow[DB_BALANCED]);

/* What all ranks have sent to each other's halos since the solver was made. */
int64_t db_solver_bytes_exchanged(const DbSolver *solver);

const DbSettings *db_solver_settings(const DbSolver *solver);
const DbLayout *db_solver_layout(const DbSolver *solver);
bool db_solver_is_troubled(const DbSolver *solver, size_t cell);

/* Conserved states of this rank's cells. Subcells can be read in troubled cells only. Finite
 * volumes can be read in the halo too. */
void db_solver_node(const DbSolver *solver, size_t cell, size_t node, double q[DB_MOST_VARIABLES]);
void db_solver_subcell(const DbSolver *solver, size_t cell, size_t subcell,
                       double q[DB_MOST_VARIABLES]);

#endif
