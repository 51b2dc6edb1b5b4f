#include "solver/advance.h"

#include "limiter/fallback.h"
#include "limiter/limiter.h"
#include "run/alpha_bound.h"
#include "run/breakdown.h"
#include "solver/accept.h"
#include "solver/galerkin.h"
#include "solver/tiles.h"

#include <omp.h>

/* A run whose step shrinks by this much is blowing up, and would never end. */
static const double COLLAPSE = 1e-4;

static void add_inflow(DbSolver *solver) {
    const DbPhysics *physics = &solver->layout.physics;
    for (size_t k = 0; k < solver->edge_blocks.count; k++) {
        const vreal *inflow =
            solver->step_inflow + solver->edge_blocks.entries[k] * physics->fields;
        for (size_t f = 0; physics->kernels.variable[f] < DB_BALANCED; f++)
            DB_EACH_LANE(lane, vmask_lanes(inflow[f] != 0))
                db_sum_add(&solver->inflow[physics->kernels.variable[f]], inflow[f][lane]);
    }
}

static void count_step(DbSolver *solver) {
    DbProgress *progress = &solver->progress;
    progress->steps++;
    progress->troubled_mean +=
        (progress->troubled - progress->troubled_mean) / (double)progress->steps;
    progress->troubled_max = fmax(progress->troubled_max, progress->troubled);
    add_inflow(solver);
    progress->counts.scaled += db_count_scaled(solver);
    progress->counts.tvd += db_clear_marks(solver, DB_TO_TVD);
    progress->counts.first_order += db_clear_marks(solver, DB_TO_FIRST_ORDER);
}

static void break_down_if_failed(DbSolver *solver, double dt) {
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        if (solver->failed[block]) {
            db_break_down(solver, dt, db_cell_at(block, __builtin_ctz(solver->failed[block])),
                          false);
            break;
        }
    db_agree_on_breakdown(solver);
}

static void break_down_if_stalled(DbSolver *solver) {
    DbProgress *progress = &solver->progress;
    if (progress->dt >= COLLAPSE * solver->first_dt &&
        progress->time + progress->dt > progress->time)
        return;
    const size_t cell = db_fastest_cell(solver);
    if (db_mesh_owns(&solver->layout.mesh, cell)) {
        progress->breakdown =
            (DbBreakdown){.cause = "the time step has collapsed", .time = progress->time};
        db_mesh_position(&solver->layout.mesh, cell, (const double[]){0.5, 0.5, 0.5},
                         progress->breakdown.position);
    }
    db_agree_on_breakdown(solver);
}

static DbStatus take_step(DbSolver *solver, double target, DbError *error) {
    DbProgress *progress = &solver->progress;
    const bool lands = target - progress->time <= progress->dt;
    const double dt = lands ? target - progress->time : progress->dt;
    solver->ambient.time = progress->time + dt / 2;
    solver->next_time = lands ? target : progress->time + dt;
    if (solver->layout.finite_volumes) {
        db_tiles_step(solver, dt);
    } else {
        db_galerkin_step(solver, dt);
        if (db_has_limiter(solver))
            DB_TRY(db_limiter_repair(solver, dt, error));
        else
            break_down_if_failed(solver, dt);
    }
    if (!progress->breakdown.cause) {
        progress->time = solver->next_time;
        db_accept(solver);
        count_step(solver);
        break_down_if_stalled(solver);
    }
    return DB_OK;
}

DbStatus db_solver_advance(DbSolver *solver, const DbGoal *goal, DbStop *stop, DbError *error) {
    DbProgress *progress = &solver->progress;
    if (!(goal->time >= progress->time))
        return DB_FAIL(error, DB_BAD_INPUT, "cannot advance to time %g from %g", goal->time,
                       progress->time);
    const double started = omp_get_wtime();
    double elapsed = 0;
    for (;;) {
        *stop = progress->breakdown.cause            ? DB_AT_BREAKDOWN
                : progress->time >= goal->time       ? DB_AT_TIME
                : progress->time >= goal->pause      ? DB_AT_PAUSE
                : progress->steps >= goal->max_steps ? DB_AT_STEPS
                                                     : DB_AT_SECONDS;
        if (*stop != DB_AT_SECONDS || elapsed > goal->seconds)
            break;
        const DbStatus status = take_step(solver, goal->time, error);
        if (status != DB_OK) { /* the step is half done, and cannot be taken up again */
            progress->breakdown = (DbBreakdown){.cause = "memory ran out", .time = progress->time};
            return status;
        }
        elapsed = omp_get_wtime() - started;
        db_ranks_maximise(db_ranks_of(solver), &elapsed, 1); /* so that all stop together */
    }
    progress->step_seconds += elapsed;
    return DB_OK;
}
