/* What the limiter and the tiles share: their patches, the fall-back to first order, and giving up.
 */
#include "solver/sharing.h"

#include <stdio.h>

DbPatch db_filled_patch(const DbSolver *solver, const DbVolumes *volumes, int parts,
                        const DbCorners *corners, vreal *work) {
    const DbFineGrid grid = {&solver->layout.mesh,          &solver->ghosts,  parts,
                             solver->layout.physics.fields, solver->averages, solver->first_order};
    DbPatch patch = db_volumes_patch(volumes, solver->first_order_count > 0, work);
    patch.lanes = db_lane_set(corners->count) - 1;
    db_gather_averages(&grid, corners, volumes->box, volumes->ghosts, patch.averages);
    if (patch.first_order)
        db_gather_marks(&grid, corners, volumes->box, DB_MARK_GHOSTS, patch.first_order);
    if (solver->forcing.source) {
        patch.forcing = (DbForcing){.flow = &solver->forcing,
                                    .time = solver->progress.time,
                                    .lanes = patch.lanes,
                                    .origin = grid.mesh->lower};
        memcpy(patch.forcing.cell, corners->first, sizeof patch.forcing.cell);
    }
    return patch;
}

bool db_fall_back(DbSolver *solver, size_t cell) {
    DbLaneSet *marks = &solver->first_order[db_block_of(cell)];
    const DbLaneSet lane = db_lane_set_of(cell);
    if (*marks & lane || !solver->settings.fallback)
        return false;
    *marks |= lane;
    return true;
}

bool db_count_fall_backs(DbSolver *solver, size_t marked,
                         void (*on_new)(DbSolver *solver, size_t cell)) {
    int64_t totals[2] = {(int64_t)marked, solver->progress.breakdown.cause != NULL};
    db_ranks_add(db_ranks_of(solver), totals, 2);
    if (totals[1] > 0) {
        db_agree_on_breakdown(solver);
    } else if (totals[0] > 0) {
        solver->first_order_count += (size_t)totals[0];
        db_share_marks(solver, on_new);
    }
    return totals[0] > 0 && totals[1] == 0;
}

void db_agree_on_breakdown(DbSolver *solver) {
    const DbRanks *ranks = db_ranks_of(solver);
    DbBreakdown *breakdown = &solver->progress.breakdown;
    const int first = db_ranks_first(ranks, breakdown->cause != NULL);
    if (first < 0)
        return;
    if (first == ranks->rank)
        (void)snprintf(solver->cause, sizeof solver->cause, "%s", breakdown->cause);
    db_ranks_broadcast(ranks, first, breakdown, sizeof *breakdown);
    db_ranks_broadcast(ranks, first, solver->cause, sizeof solver->cause);
    breakdown->cause = solver->cause;
}

void db_break_down(DbSolver *solver, double dt, size_t cell, const DbQuadrature *points,
                   const vreal *block) {
    const DbPhysics *physics = &solver->layout.physics;
    DbBreakdown *breakdown = &solver->progress.breakdown;
    breakdown->time = solver->progress.time + dt;
    for (size_t k = 0; k < db_power(points->count, physics->dim) && !breakdown->cause; k++) {
        double q[DB_VARIABLES], xi[3];
        db_physics_load(physics, block + k * physics->fields, db_lane_of(cell), q);
        db_quadrature_point(points, physics->dim, k, xi);
        db_mesh_position(&solver->layout.mesh, cell, xi, breakdown->position);
        breakdown->cause = db_model_defect(&physics->model, q);
    }
    if (!breakdown->cause) /* the scalar test rounds differently */
        breakdown->cause = "a state is at the edge of the physical ones";
}
