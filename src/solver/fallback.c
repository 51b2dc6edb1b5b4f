/* What the limiter and the tiles share: their patches, the fall-back to first order, and giving up.
 */
#include "solver/sharing.h"

#include <stdio.h>

void db_fill_patch(const DbSolver *solver, const DbVolumes *volumes, int parts, const int first[3],
                   int lane, DbPatch *patch) {
    const DbFineGrid grid = {&solver->layout.mesh,          &solver->ghosts,  parts,
                             solver->layout.physics.fields, solver->averages, solver->first_order};
    db_gather_averages(&grid, first, volumes->box, volumes->ghosts, lane, patch->averages);
    if (patch->first_order)
        db_gather_marks(&grid, first, volumes->box, DB_MARK_GHOSTS, lane, patch->first_order);
    patch->lanes |= db_lane_set(lane);
    if (solver->forcing.source) {
        patch->forcing.flow = &solver->forcing;
        patch->forcing.time = solver->progress.time;
        patch->forcing.lanes = patch->lanes;
        patch->forcing.origin = grid.mesh->lower;
        memcpy(patch->forcing.cell[lane], first, sizeof patch->forcing.cell[lane]);
    }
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
