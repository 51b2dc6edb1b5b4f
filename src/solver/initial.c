/* Initial data: values at the nodes for DG, and averages for finite volumes. With the limiter, a
 * cell whose polynomial overshoots the nodal values around it starts troubled, from true subcell
 * averages. */
#include "solver/initial.h"

#include "limiter/bounds.h"
#include "limiter/detector.h"
#include "limiter/limiter.h"
#include "run/sampling.h"
#include "run/sharing.h"
#include "solver/accept.h"

static DbStatus sample_block(const DbSolver *solver, const DbSampler *sampler, size_t block,
                             DbError *error) {
    const DbLayout *layout = &solver->layout;
    DB_EACH_LANE(lane, db_mesh_lanes(&layout->mesh, block)) {
        vreal *state = solver->next + block * solver->length;
        for (size_t node = 0; node < layout->node_count; node++) {
            const size_t cell = db_cell_at(block, lane);
            double q[DB_MOST_VARIABLES];
            DB_TRY(layout->finite_volumes ? db_sampler_average(sampler, cell, 0, q, error)
                                          : db_sampler_node(sampler, cell, node, q, error));
            db_physics_store(&layout->physics, q, lane, vtake(&state, layout->physics.fields));
        }
    }
    return DB_OK;
}

static DbStatus sample_nodes(const DbSolver *solver, const DbSampler *sampler, DbError *error) {
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++) {
        DB_TRY(sample_block(solver, sampler, block, error));
        if (db_has_limiter(solver))
            db_bound_by_nodes(solver, block);
    }
    return DB_OK;
}

static DbStatus sample_failed_subcells(DbSolver *solver, const DbSampler *sampler, DbError *error) {
    const DbLayout *layout = &solver->layout;
    for (size_t cell = 0; cell < layout->mesh.cells; cell++) {
        if (!(solver->failed[db_block_of(cell)] & db_lane_set_of(cell)))
            continue;
        DB_TRY(db_limiter_mark(solver, cell, error));
        double *average = db_next_subcells_of(solver, cell);
        for (size_t subcell = 0; subcell < layout->subcell_count; subcell++) {
            double q[DB_MOST_VARIABLES];
            DB_TRY(db_sampler_average(sampler, cell, subcell, q, error));
            for (size_t f = 0; f < layout->physics.fields; f++)
                *average++ = q[layout->physics.kernels.variable[f]];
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

DbStatus db_take_up(DbSolver *solver, const char *what, DbError *error) {
    if (db_has_limiter(solver))
        db_limiter_take_up(solver);
    else
        db_judge_all(solver);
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
