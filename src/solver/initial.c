/* Initial data: values at the nodes for DG, and averages for finite volumes. With the limiter, a
 * cell whose polynomial overshoots the nodal values around it starts troubled, from true subcell
 * averages. */
#include "solver/initial.h"

#include "solver/advance.h"
#include "solver/detector.h"
#include "solver/sampling.h"
#include "solver/sharing.h"
#include "solver/subcells.h"

static DbStatus sample_block(const DbSolver *solver, const DbSampler *sampler, size_t block,
                             DbError *error) {
    const DbLayout *layout = &solver->layout;
    DB_EACH_LANE(lane, db_mesh_lanes(&layout->mesh, block)) {
        vreal *state = solver->next + block * solver->length;
        for (size_t node = 0; node < layout->node_count; node++) {
            const size_t cell = db_cell_at(block, lane);
            double xi[3], q[DB_VARIABLES], v[DB_VARIABLES];
            db_quadrature_point(&layout->nodes, layout->mesh.dim, node, xi);
            DB_TRY(layout->finite_volumes ? db_sampler_average(sampler, cell, 0, q, error)
                                          : db_sampler_point(sampler, cell, xi, q, v, error));
            db_physics_store(&layout->physics, q, lane, vtake(&state, layout->physics.fields));
        }
    }
    return DB_OK;
}

static DbStatus sample_nodes(const DbSolver *solver, const DbSampler *sampler, DbError *error) {
    const DbLayout *layout = &solver->layout;
    const DbPhysics *physics = &layout->physics;
    for (size_t block = 0; block < layout->mesh.blocks; block++) {
        DB_TRY(sample_block(solver, sampler, block, error));
        if (!db_has_limiter(solver))
            continue;
        vreal *bounds = solver->limiter.bounds + block * 2 * physics->fields;
        db_bounds_reset(physics->fields, true, bounds);
        physics->kernels.bounds(&physics->model, layout->node_count,
                                solver->next + block * solver->length,
                                solver->settings.tolerance.primitive, bounds);
    }
    return DB_OK;
}

static DbStatus sample_failed_subcells(DbSolver *solver, const DbSampler *sampler, DbError *error) {
    const DbLayout *layout = &solver->layout;
    for (size_t cell = 0; cell < layout->mesh.cells; cell++) {
        if (!(solver->failed[db_block_of(cell)] & db_lane_set_of(cell)))
            continue;
        DB_TRY(db_sites_open(&solver->limiter.sites, db_block_of(cell), error));
        DbSite *site = solver->limiter.sites.of[db_block_of(cell)];
        site->troubled |= db_lane_set_of(cell);
        for (size_t subcell = 0; subcell < layout->subcell_count; subcell++) {
            double q[DB_VARIABLES];
            DB_TRY(db_sampler_average(sampler, cell, subcell, q, error));
            db_physics_store(&layout->physics, q, db_lane_of(cell),
                             site->next + subcell * layout->physics.fields);
        }
    }
    return DB_OK;
}

static DbStatus refuse_failed(const DbSolver *solver, const char *what, DbError *error) {
    const DbMesh *mesh = &solver->layout.mesh;
    for (size_t block = 0; block < mesh->blocks; block++)
        if (solver->failed[block]) {
            double x[3];
            db_mesh_position(mesh, db_cell_at(block, __builtin_ctz(solver->failed[block])),
                             (const double[]){0.5, 0.5, 0.5}, x);
            return DB_FAIL(error, DB_BAD_INPUT, "%s have an unphysical average near (%g, %g, %g)",
                           what, x[0], x[1], x[2]);
        }
    return DB_OK;
}

static void take_up_block(const void *context, size_t block, vreal *work) {
    const DbSolver *solver = context;
    const DbPhysics *physics = &solver->layout.physics;
    const DbSite *site = db_has_limiter(solver) ? solver->limiter.sites.of[block] : NULL;
    if (!site) {
        db_judge(solver, block, work);
        return;
    }
    const DbLaneSet physical = physics->kernels.survey(
        &physics->model, solver->layout.subcell_count, site->next, site->speed);
    db_subcells_adopt(solver, block, work);
    solver->failed[block] |= site->troubled & ~physical;
}

DbStatus db_take_up(DbSolver *solver, const char *what, DbError *error) {
    db_team_run(&solver->team, DB_EQUAL_TASKS, solver->layout.mesh.blocks, take_up_block, solver);
    DB_TRY(db_ranks_agree(db_ranks_of(solver), refuse_failed(solver, what, error), error));
    db_accept(solver);
    return DB_OK;
}

DbStatus db_set_initial(DbSolver *solver, const DbFlow *flow, DbError *error) {
    const DbRanks *ranks = db_ranks_of(solver);
    DbSampler sampler;
    DB_TRY(db_sampler_init(&sampler, &solver->layout, flow, solver->settings.t_start,
                           "the initial data", error));
    DB_TRY(db_ranks_agree(ranks, sample_nodes(solver, &sampler, error), error));
    if (db_has_limiter(solver)) {
        db_share_bounds(solver);
        db_judge_all(solver);
        DB_TRY(db_ranks_agree(ranks, sample_failed_subcells(solver, &sampler, error), error));
    }
    return db_take_up(solver, sampler.name, error);
}
