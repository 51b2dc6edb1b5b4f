#include "run/breakdown.h"

#include <stdio.h>

void db_agree_on_breakdown(DbSolver *solver) {
    const DbRanks *ranks = db_ranks_of(solver);
    DbBreakdown *breakdown = &solver->progress.breakdown;
    const int first = db_ranks_first(ranks, breakdown->cause != NULL);
    if (first < 0)
        return;
    if (first == ranks->rank && breakdown->cause != solver->cause)
        (void)snprintf(solver->cause, sizeof solver->cause, "%s", breakdown->cause);
    db_ranks_broadcast(ranks, first, breakdown, sizeof *breakdown);
    db_ranks_broadcast(ranks, first, solver->cause, sizeof solver->cause);
    breakdown->cause = solver->cause;
}

/* A scripted field is named if it has gone wrong while the base's fields have not. */
static const char *defect(DbSolver *solver, const double q[DB_MOST_VARIABLES]) {
    const DbPhysics *physics = &solver->layout.physics;
    const DbExtension *extension = physics->model.extension;
    size_t f = 0;
    while (f < physics->fields && isfinite(q[physics->kernels.variable[f]]))
        f++;
    if (!extension || f == physics->fields || f + (size_t)extension->stored < physics->fields)
        return db_model_defect(&physics->model, q);
    (void)snprintf(solver->cause, sizeof solver->cause, "%s is NaN or infinite",
                   db_physics_field(physics, f)->primitive);
    return solver->cause;
}

void db_break_down(DbSolver *solver, double dt, size_t cell, bool in_subcells) {
    const DbPhysics *physics = &solver->layout.physics;
    const DbQuadrature *points = in_subcells ? &solver->layout.subcells : &solver->layout.nodes;
    const vreal *nodes = solver->next + db_block_of(cell) * solver->length;
    DbBreakdown *breakdown = &solver->progress.breakdown;
    breakdown->time = solver->progress.time + dt;
    for (size_t k = 0; k < db_power(points->count, physics->dim) && !breakdown->cause; k++) {
        double q[DB_MOST_VARIABLES], xi[3];
        if (in_subcells)
            db_physics_expand(physics, db_next_subcells_of(solver, cell) + k * physics->fields, q);
        else
            db_physics_load(physics, nodes + k * physics->fields, db_lane_of(cell), q);
        db_quadrature_point(points, physics->dim, k, xi);
        db_mesh_position(&solver->layout.mesh, cell, xi, breakdown->position);
        breakdown->cause = defect(solver, q);
    }
    if (!breakdown->cause) /* the scalar test rounds differently */
        breakdown->cause = "a state is at the edge of the physical ones";
}
