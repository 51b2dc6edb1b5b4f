#include "solver/resume.h"

#include "limiter/bounds.h"
#include "limiter/limiter.h"
#include "solver/initial.h"

DbPast db_solver_past(const DbSolver *solver) {
    const DbProgress *progress = &solver->progress;
    DbPast past = {.time = progress->time,
                   .first_dt = solver->first_dt,
                   .step_seconds = progress->step_seconds,
                   .troubled_mean = progress->troubled_mean,
                   .troubled_max = progress->troubled_max,
                   .steps = progress->steps,
                   .counts = progress->counts};
    db_solver_inflow(solver, past.inflow);
    return past;
}

void db_solver_get_cell(const DbSolver *solver, size_t cell, DbPoints points, double *values) {
    const size_t block = db_block_of(cell);
    if (points == DB_AT_NODES)
        db_pack_lane(solver->length, solver->state + block * solver->length, cell, &values);
    else
        memcpy(values, db_subcells_of(solver, cell), solver->subcell_length * sizeof *values);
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
    DB_TRY(db_limiter_mark(solver, cell, error));
    memcpy(db_next_subcells_of(solver, cell), values, solver->subcell_length * sizeof *values);
    return DB_OK;
}

DbStatus db_solver_resume(DbSolver *solver, const DbPast *past, DbError *error) {
    solver->progress = (DbProgress){.time = past->time,
                                    .steps = past->steps,
                                    .threads = solver->team.threads,
                                    .step_seconds = past->step_seconds,
                                    .troubled_mean = past->troubled_mean,
                                    .troubled_max = past->troubled_max,
                                    .counts = past->counts};
    solver->next_time = past->time;
    solver->first_dt = past->first_dt;
    for (int variable = 0; variable < DB_BALANCED; variable++)
        solver->inflow[variable] =
            db_ranks_of(solver)->rank == 0 ? past->inflow[variable] : (DbSum){0};
    /* The state has met the maximum principle before, against bounds that are gone. */
    if (db_has_limiter(solver))
        db_lift_bounds(solver);
    return db_take_up(solver, "the stored cells", error);
}
