/* What the limiter and the tiles share: their patches, the fall-back to first order, and giving up.
 */
#include "solver/run.h"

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
        for (int axis = 0; axis < 3; axis++)
            patch->forcing.corner[lane][axis] =
                grid.mesh->lower[axis] + first[axis] * volumes->cell_size[axis];
    }
}

bool db_fall_back(DbSolver *solver, size_t cell) {
    DbLaneSet *marks = &solver->first_order[db_block_of(cell)];
    const DbLaneSet lane = db_lane_set(db_lane_of(cell));
    if (*marks & lane || !solver->settings.fallback)
        return false;
    *marks |= lane;
    solver->first_order_count++;
    return true;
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
