#include "solver/resume.h"

#include "solver/detector.h"
#include "solver/initial.h"

DbPast db_solver_past(const DbSolver *solver) {
    const DbProgress *progress = &solver->progress;
    DbPast past = {.time = progress->time,
                   .first_dt = solver->first_dt,
                   .step_seconds = progress->step_seconds,
                   .troubled_mean = progress->troubled_mean,
                   .troubled_max = progress->troubled_max,
                   .steps = progress->steps,
                   .first_order_cells = progress->first_order_cells};
    db_solver_inflow(solver, past.inflow);
    return past;
}

void db_solver_get_cell(const DbSolver *solver, size_t cell, DbPoints points, double *values) {
    const size_t block = db_block_of(cell);
    if (points == DB_AT_NODES)
        db_pack_lane(solver->length, solver->state + block * solver->length, cell, &values);
    else
        db_pack_lane(solver->subcell_length, solver->limiter.sites.of[block]->averages, cell,
                     &values);
}

DbStatus db_solver_put_cell(DbSolver *solver, size_t cell, DbPoints points, const double *values,
                            DbError *error) {
    const size_t block = db_block_of(cell);
    if (points == DB_AT_NODES) {
        db_unpack_lane(solver->length, &values, solver->next + block * solver->length, cell);
        return DB_OK;
    }
    if (!db_has_limiter(solver))
        return DB_FAIL(error, DB_BAD_INPUT, "a run without a limiter has no troubled cells");
    DB_TRY(db_sites_open(&solver->limiter.sites, block, error));
    DbSite *site = solver->limiter.sites.of[block];
    site->troubled |= db_lane_set_of(cell);
    db_unpack_lane(solver->subcell_length, &values, site->next, cell);
    return DB_OK;
}

/* The state has met the maximum principle before, against bounds that are gone. */
static void lift_bounds(const DbSolver *solver) {
    const size_t fields = solver->layout.physics.fields;
    for (size_t block = 0; block < solver->layout.mesh.held_blocks; block++)
        db_bounds_reset(fields, false, solver->limiter.bounds + block * 2 * fields);
}

DbStatus db_solver_resume(DbSolver *solver, const DbPast *past, DbError *error) {
    solver->progress = (DbProgress){.time = past->time,
                                    .steps = past->steps,
                                    .threads = solver->team.threads,
                                    .step_seconds = past->step_seconds,
                                    .troubled_mean = past->troubled_mean,
                                    .troubled_max = past->troubled_max,
                                    .first_order_cells = past->first_order_cells};
    solver->first_dt = past->first_dt;
    for (int variable = 0; variable < DB_BALANCED; variable++)
        solver->inflow[variable] =
            db_ranks_of(solver)->rank == 0 ? past->inflow[variable] : (DbSum){0};
    if (db_has_limiter(solver))
        lift_bounds(solver);
    return db_take_up(solver, "the stored cells", error);
}
