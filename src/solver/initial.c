/* Initial data: values at the nodes for DG, and averages for finite volumes. With the limiter, a
 * cell whose polynomial overshoots the nodal values around it starts troubled, from true subcell
 * averages. */
#include "solver/detector.h"
#include "solver/sampling.h"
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

static DbStatus start_troubled(DbSolver *solver, const DbSampler *sampler, size_t block,
                               DbError *error) {
    const DbLayout *layout = &solver->layout;
    const DbPhysics *physics = &layout->physics;
    DB_TRY(db_sites_open(&solver->limiter.sites, block, error));
    DbSite *site = solver->limiter.sites.of[block];
    site->troubled = solver->failed[block];
    DB_EACH_LANE(lane, site->troubled) {
        for (size_t subcell = 0; subcell < layout->subcell_count; subcell++) {
            double q[DB_VARIABLES];
            DB_TRY(db_sampler_average(sampler, db_cell_at(block, lane), subcell, q, error));
            db_physics_store(physics, q, lane, site->next + subcell * physics->fields);
        }
    }
    solver->failed[block] &=
        ~physics->kernels.survey(&physics->model, layout->subcell_count, site->next, site->speed);
    if (!solver->failed[block])
        db_subcells_adopt(solver, block, solver->team.work);
    return DB_OK;
}

DbStatus db_set_initial(DbSolver *solver, const DbFlow *flow, DbError *error) {
    const DbLayout *layout = &solver->layout;
    const size_t fields = layout->physics.fields;
    DbSampler sampler;
    DB_TRY(db_sampler_init(&sampler, layout, flow, solver->settings.t_start, "the initial data",
                           error));
    for (size_t block = 0; block < layout->mesh.blocks; block++) {
        DB_TRY(sample_block(solver, &sampler, block, error));
        if (db_has_limiter(solver))
            layout->physics.kernels.bounds(
                &layout->physics.model, layout->node_count, solver->next + block * solver->length,
                solver->settings.tolerance.primitive, solver->limiter.bounds + block * 2 * fields);
    }
    for (size_t block = 0; block < layout->mesh.blocks; block++) {
        db_judge(solver, block, solver->team.work);
        if (solver->failed[block] && db_has_limiter(solver))
            DB_TRY(start_troubled(solver, &sampler, block, error));
        if (solver->failed[block]) {
            double x[3];
            db_mesh_position(&layout->mesh, db_cell_at(block, __builtin_ctz(solver->failed[block])),
                             (const double[]){0.5, 0.5, 0.5}, x);
            return DB_FAIL(error, DB_BAD_INPUT,
                           "the initial data have an unphysical average near (%g, %g, %g)", x[0],
                           x[1], x[2]);
        }
    }
    return DB_OK;
}
