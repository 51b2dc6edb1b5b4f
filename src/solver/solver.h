/* One run: its state, and the loop that advances it. Where ranks share the mesh, all of them make,
 * advance and measure their solvers together, and get the same results and the same errors. */
#ifndef DROPBENCH_SOLVER_SOLVER_H
#define DROPBENCH_SOLVER_SOLVER_H

#include "base/sum.h"
#include "solver/settings.h"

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

typedef struct {
    const char *cause; /* NULL while there is none */
    double time, position[3];
} DbBreakdown;

typedef struct {
    double time, dt; /* dt: the next step, unless it has to land */
    int64_t steps;
    int threads;
    double step_seconds;
    double troubled, troubled_mean, troubled_max; /* shares of the cells: now, and over the steps */
    int64_t first_order_cells;                    /* summed over the steps */
    DbBreakdown breakdown;
} DbProgress;

const DbProgress *db_solver_progress(const DbSolver *solver);

/* What has entered through the boundary since the start, by conserved variable. */
void db_solver_inflow(const DbSolver *solver, DbSum inflow[DB_BALANCED]);

/* What all ranks have sent to each other's halos since the solver was made. */
int64_t db_solver_bytes_exchanged(const DbSolver *solver);

/* How the state is to be read. A cell holds a polynomial, by its values at the nodes, and while it
 * is troubled also the averages of its subcells. A finite volume is a cell with one node. */
typedef struct {
    DbMesh mesh;
    DbPhysics physics;
    bool finite_volumes;
    int degree; /* of the scheme's polynomials, be they stored or reconstructed */
    DbQuadrature nodes, subcells;
    size_t node_count, subcell_count; /* of a cell */
} DbLayout;

const DbLayout *db_solver_layout(const DbSolver *solver);
bool db_solver_is_troubled(const DbSolver *solver, size_t cell);

/* Conserved states of this rank's cells. Subcells can be read in troubled cells only. Finite
 * volumes can be read in the halo too. */
void db_solver_node(const DbSolver *solver, size_t cell, size_t node, double q[DB_VARIABLES]);
void db_solver_subcell(const DbSolver *solver, size_t cell, size_t subcell, double q[DB_VARIABLES]);

#endif
