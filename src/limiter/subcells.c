#include "limiter/subcells.h"

#include "base/transpose.h"
#include "limiter/detector.h"
#include "limiter/strips.h"
#include "run/alpha_bound.h"
#include "run/faces.h"
#include "run/locations.h"

size_t db_subcells_work(const DbSolver *solver) {
    return db_strips_work(&solver->limiter) + 5 * solver->subcell_length;
}

/* Finds the subcell averages of DB_LANES unprojected cells, wherever they lie. They are made a
 * layer at a time, which stays in the nearest cache until it is handed out. */
static void project(const void *context, size_t batch, vreal *work) {
    const DbSolver *solver = ((const DbStep *)context)->solver;
    const DbAder *ader = &solver->galerkin.ader;
    const DbList *cells = &solver->limiter.unprojected;
    const double *from[DB_LANES];
    double *to[DB_LANES];
    for (int lane = 0; lane < DB_LANES; lane++) {
        const bool used = db_cell_at(batch, lane) < cells->count;
        const size_t cell = cells->entries[db_cell_at(batch, used ? lane : 0)];
        from[lane] =
            (const double *)(solver->state + db_block_of(cell) * solver->length) + db_lane_of(cell);
        to[lane] = used ? db_subcells_of(solver, cell) : NULL;
    }

    const int last = ader->physics->dim - 1;
    const size_t layers = (size_t)ader->basis.subcells, layer = solver->subcell_length / layers;
    vreal *sliced = vtake(&work, layers * ader->face_length);
    vcollect(solver->length, from, work);
    db_operator_apply(&ader->basis.projection, &ader->along[last], work, sliced);
    for (size_t k = 0; k < layers; k++) {
        db_operator_apply_tensor(&ader->basis.projection, last, (int)ader->physics->fields,
                                 sliced + k * ader->face_length, work, work + layer);
        vseparate(layer, work, to, k * layer);
    }
}

/* Gives the sites the greatest speeds of some cells' new averages, and the polynomials nearest to
 * them. Returns the lanes in which all averages are physical. */
static DbLaneSet summarise(const DbSolver *solver, const size_t *cells, DbLaneSet lanes,
                           const vreal *averages, vreal *work) {
    const DbPhysics *physics = &solver->layout.physics;
    const DbQuadrature *rule = &solver->layout.subcells;
    DbLocation room;
    const DbNodes centres = {db_locate_next_cells(solver, cells, lanes, &room), rule->point,
                             (unsigned)rule->count, 0};
    vreal speed;
    const DbLaneSet physical = physics->kernels.survey(
        &physics->model, &centres, solver->layout.subcell_count, averages, &speed);
    db_operator_apply_tensor(&solver->galerkin.ader.basis.reconstruction, physics->dim,
                             (int)physics->fields, averages, work, work + solver->subcell_length);
    DB_EACH_LANE(lane, lanes) {
        const DbSite *site = solver->limiter.sites.of[db_block_of(cells[lane])];
        vcopy_lane(solver->length, work, lane, site->polynomial, db_lane_of(cells[lane]));
        vcopy_lane(1, &speed, lane, site->speed, db_lane_of(cells[lane]));
    }
    return physical;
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
    const size_t border_length = db_border_length(solver);
    const size_t faces = solver->layout.subcell_count / (size_t)solver->layout.subcells.count;
    DbSite *const *sites = solver->limiter.sites.of;
    vreal *at_points = vtake(&work, border_length);
    double inflow[DB_LANES][DB_MOST_VARIABLES] = {0};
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

static void recompute_batch(const DbStep *step, size_t first, size_t count, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbLimiter *limiter = &solver->limiter;
    const size_t *cells = limiter->queue.entries + first;
    const DbPatch patch =
        db_strips_advance(step, cells, count, vtake(&work, db_strips_work(limiter)));
    db_bound_subcells(solver, cells, count, patch.updated);

    const DbLaneSet physical = summarise(solver, cells, patch.lanes, patch.updated, work);
    double *to[DB_LANES] = {0};
    DB_EACH_LANE(lane, patch.lanes) {
        to[lane] = db_next_subcells_of(solver, cells[lane]);
        limiter->unphysical[first + (size_t)lane] = !(physical & db_lane_set(lane));
    }
    vseparate(solver->subcell_length, patch.updated, to, 0);
    send_borders(step, &patch, cells, work);
}

/* Threads take equal numbers of cells, not of batches: a smaller batch is quicker. */
static void recompute(const void *context, size_t thread, vreal *work) {
    const DbStep *step = context;
    const size_t cells = step->solver->limiter.queue.count;
    const size_t threads = (size_t)step->solver->team.threads, end = cells * (thread + 1) / threads;
    for (size_t first = cells * thread / threads; first < end; first += DB_LANES)
        recompute_batch(step, first, end - first < DB_LANES ? end - first : DB_LANES, work);
}

void db_subcells_recompute(const DbStep *step) {
    const DbSolver *solver = step->solver;
    const size_t batches = (solver->limiter.unprojected.count + DB_LANES - 1) / DB_LANES;
    db_team_run(&solver->team, DB_EQUAL_TASKS, batches, project, step);
    db_team_run(&solver->team, DB_EQUAL_TASKS, (size_t)solver->team.threads, recompute, step);
}

/* Gives a block's troubled cells the polynomials of their new averages, and judges the block. */
static void adopt(const DbSolver *solver, size_t block, vreal *work) {
    const DbSite *site = solver->limiter.sites.of[block];
    if (site->troubled)
        vcopy_lanes(solver->length, site->troubled, site->polynomial,
                    solver->next + block * solver->length);
    db_judge(solver, block, work);
}

static void settle(const void *context, size_t index, vreal *work) {
    const DbStep *step = context;
    const DbSolver *solver = step->solver;
    const size_t block = solver->limiter.changed.entries[index],
                 fields = solver->layout.physics.fields;
    DbSite *site = solver->limiter.sites.of[block];
    vreal *next = solver->next + block * solver->length;
    if (site->troubled != db_mesh_lanes(&solver->layout.mesh, block)) {
        /* Each round amends the first candidate, since a border may have been replaced. */
        vcopy(solver->length, site->amended ? site->candidate : next,
              site->amended ? next : site->candidate);
        site->amended = true;
        db_faces_amend(step, block, &site->inbox, work);
        DbLaneSet amended = 0;
        for (int side = 0; side < DB_SIDES; side++)
            amended |= site->inbox.lanes[side];
        db_bound_candidate(solver, block, amended & ~site->troubled);
    }
    if (solver->step_inflow)
        vcopy_lanes(fields, site->troubled, site->inflow, solver->step_inflow + block * fields);
    adopt(solver, block, work);
}

void db_subcells_settle(const DbStep *step) {
    db_team_run(&step->solver->team, DB_UNEQUAL_TASKS, step->solver->limiter.changed.count, settle,
                step);
}

void db_subcells_take_up(const void *context, size_t block, vreal *work) {
    const DbSolver *solver = context;
    const DbSite *site = solver->limiter.sites.of[block];
    if (!site) {
        db_judge(solver, block, work);
        return;
    }
    size_t cells[DB_LANES];
    const double *from[DB_LANES];
    for (int lane = 0; lane < DB_LANES; lane++) {
        cells[lane] = db_cell_at(block, lane);
        from[lane] = db_next_subcells_of(solver, cells[lane]);
    }
    vinterleave(solver->subcell_length, from, work);
    const DbLaneSet physical =
        summarise(solver, cells, site->troubled, work, work + solver->subcell_length);
    adopt(solver, block, work);
    solver->failed[block] |= site->troubled & ~physical;
}
