#include "solver/subcells.h"

#include "solver/detector.h"
#include "solver/galerkin.h"

size_t db_subcells_work(const DbSolver *solver) {
    return solver->limiter.volumes.work + 5 * solver->subcell_length;
}

/* A cell that stays troubled keeps its averages: its polynomial has lost some of them. */
static void project(const void *context, size_t index, vreal *work) {
    const DbSolver *solver = ((const DbStep *)context)->solver;
    const DbPhysics *physics = &solver->layout.physics;
    const size_t block = solver->limiter.unprojected.entries[index];
    const DbSite *site = solver->limiter.sites.of[block];
    vreal *projected = site->was_troubled ? vtake(&work, solver->subcell_length) : site->averages;
    db_operator_apply_tensor(&solver->galerkin.ader.basis.projection, physics->dim,
                             (int)physics->fields, solver->state + block * solver->length,
                             projected, work);
    if (site->was_troubled)
        vcopy_lanes(solver->subcell_length, ~site->was_troubled, projected, site->averages);
    solver->averages[block] = site->averages;
}

/* The border of a patch on one side, from its subcells to the points of a DG face. */
static void border_to_points(const DbSolver *solver, const vreal *border, vreal *at_points,
                             vreal *work) {
    const DbAder *ader = &solver->galerkin.ader;
    const size_t length = solver->subcell_length / (size_t)ader->basis.subcells;
    for (size_t part = 0; part < DB_BORDER_PARTS; part++) {
        db_operator_apply_tensor(&ader->basis.reconstruction, ader->physics->dim - 1,
                                 (int)ader->physics->fields, border + part * length, work,
                                 work + length);
        vcopy(ader->face_length, work, at_points + part * ader->face_length);
    }
}

/* Sends each side of the patches to the neighbour there, or counts it as inflow. */
static void send_borders(const DbStep *step, const DbPatch *patch, const size_t *cells,
                         vreal *work) {
    const DbSolver *solver = step->solver;
    const DbMesh *mesh = &solver->layout.mesh;
    const size_t border_length = DB_BORDER_PARTS * solver->galerkin.ader.face_length;
    const size_t faces = solver->layout.subcell_count / (size_t)solver->layout.subcells.count;
    DbSite *const *sites = solver->limiter.sites.of;
    vreal *at_points = vtake(&work, border_length);
    double inflow[DB_LANES][DB_VARIABLES] = {0};
    int at[DB_LANES][3];
    DB_EACH_LANE(lane, patch->lanes)
        db_mesh_point(mesh, cells[lane], at[lane]);

    for (int side = 0; side < 2 * mesh->dim; side++) {
        border_to_points(solver, patch->border[side], at_points, work);
        DB_EACH_LANE(lane, patch->lanes) {
            if (db_mesh_on_edge(mesh, at[lane], side)) {
                for (size_t face = 0; face < faces; face++)
                    db_volumes_add_inflow(&solver->limiter.volumes, step->dt, patch, lane, side,
                                          face, inflow[lane]);
                continue;
            }
            const size_t beside = db_mesh_beside(mesh, at[lane], side);
            vcopy_lane(border_length, at_points, lane,
                       sites[db_block_of(beside)]->inbox.borders + (side ^ 1) * border_length,
                       db_lane_of(beside));
        }
    }
    DB_EACH_LANE(lane, patch->lanes) {
        for (size_t f = 0; f < solver->layout.physics.fields; f++)
            vset_lane(&sites[db_block_of(cells[lane])]->inflow[f], db_lane_of(cells[lane]),
                      inflow[lane][f]);
    }
}

static void recompute(const void *context, size_t batch, vreal *work) {
    const DbStep *step = context;
    const DbSolver *solver = step->solver;
    const DbLayout *layout = &solver->layout;
    const DbLimiter *limiter = &solver->limiter;
    const size_t first = batch * DB_LANES, *cells = limiter->queue.entries + first;
    DbPatch patch = db_volumes_patch(&limiter->volumes, solver->first_order_count > 0,
                                     vtake(&work, limiter->volumes.work));
    for (int lane = 0; lane < DB_LANES && first + (size_t)lane < limiter->queue.count; lane++) {
        int corner[3];
        db_mesh_point(&layout->mesh, cells[lane], corner);
        for (int axis = 0; axis < 3; axis++)
            corner[axis] *= layout->subcells.count;
        db_fill_patch(solver, &limiter->volumes, layout->subcells.count, corner, lane, &patch);
    }
    db_volumes_step(&limiter->volumes, step->dt, &patch);

    vreal speed;
    const DbLaneSet physical = layout->physics.kernels.survey(
        &layout->physics.model, layout->subcell_count, patch.updated, &speed);
    DB_EACH_LANE(lane, patch.lanes) {
        const DbSite *site = limiter->sites.of[db_block_of(cells[lane])];
        vcopy_lane(solver->subcell_length, patch.updated, lane, site->next,
                   db_lane_of(cells[lane]));
        vcopy_lane(1, &speed, lane, site->speed, db_lane_of(cells[lane]));
        limiter->unphysical[first + (size_t)lane] = !(physical & db_lane_set(lane));
    }
    send_borders(step, &patch, cells, work);
}

void db_subcells_recompute(const DbStep *step) {
    const DbSolver *solver = step->solver;
    const size_t batches = (solver->limiter.queue.count + DB_LANES - 1) / DB_LANES;
    db_team_run(&solver->team, DB_EQUAL_TASKS, solver->limiter.unprojected.count, project, step);
    db_team_run(&solver->team, DB_EQUAL_TASKS, batches, recompute, step);
}

void db_subcells_adopt(const DbSolver *solver, size_t block, vreal *work) {
    const DbPhysics *physics = &solver->layout.physics;
    const DbSite *site = solver->limiter.sites.of[block];
    if (site->troubled) {
        db_operator_apply_tensor(&solver->galerkin.ader.basis.reconstruction, physics->dim,
                                 (int)physics->fields, site->next, work,
                                 work + solver->subcell_length);
        vcopy_lanes(solver->length, site->troubled, work, solver->next + block * solver->length);
    }
    db_judge(solver, block, work);
}

static void settle(const void *context, size_t index, vreal *work) {
    const DbStep *step = context;
    const DbSolver *solver = step->solver;
    const size_t block = solver->limiter.changed.entries[index],
                 fields = solver->layout.physics.fields;
    const DbSite *site = solver->limiter.sites.of[block];
    if (site->troubled != db_mesh_lanes(&solver->layout.mesh, block))
        db_galerkin_correct(step, block, &site->inbox, work);
    if (solver->step_inflow)
        vcopy_lanes(fields, site->troubled, site->inflow, solver->step_inflow + block * fields);
    db_subcells_adopt(solver, block, work);
}

void db_subcells_settle(const DbStep *step) {
    db_team_run(&step->solver->team, DB_UNEQUAL_TASKS, step->solver->limiter.changed.count, settle,
                step);
}
