/* The time loop. */
#include "solver/galerkin.h"
#include "solver/limiter.h"
#include "solver/tiles.h"

#include <omp.h>

/* k_N of the paper's rule Δt = CFL k_N min Δx/(d λ_max). Finite volumes have k_0. */
static const double STEP_FACTOR[DB_MAX_DEGREE + 1] = {1,     0.33,  0.17, 0.10, 0.069,
                                                      0.045, 0.038, 0.03, 0.02, 0.01};

/* A run whose step shrinks by this much is blowing up, and would never end. */
static const double COLLAPSE = 1e-4;

static double greatest_speed(const DbSolver *solver) {
    vreal by_lane = vsplat(0);
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        by_lane = vmax(by_lane, solver->speed[block]);
    double greatest = 0;
    for (int lane = 0; lane < DB_LANES; lane++)
        greatest = fmax(greatest, by_lane[lane]);
    return greatest;
}

static size_t fastest_cell(const DbSolver *solver) {
    const double greatest = greatest_speed(solver);
    size_t cell = 0;
    while (solver->speed[db_block_of(cell)][db_lane_of(cell)] < greatest)
        cell++;
    return cell;
}

/* The damping of ψ is explicit too, and needs κ Δt ≤ CFL. */
static double stable_step(const DbSolver *solver) {
    const DbLayout *layout = &solver->layout;
    const double speed = fmax(solver->boundary_speed, greatest_speed(solver));
    const double rate =
        layout->mesh.dim * speed / (STEP_FACTOR[layout->nodes.count - 1] * layout->mesh.finest);
    return solver->settings.cfl / fmax(rate, layout->physics.model.kappa);
}

static void exchange(vreal **a, vreal **b) {
    vreal *kept = *a;
    *a = *b;
    *b = kept;
}

void db_accept(DbSolver *solver) {
    exchange(&solver->state, &solver->next);
    if (db_has_limiter(solver)) {
        exchange(&solver->limiter.bounds, &solver->limiter.next_bounds);
        solver->progress.troubled =
            (double)db_sites_accept(&solver->limiter.sites) / (double)solver->layout.mesh.cells;
    }
    solver->progress.dt = stable_step(solver);
}

static void add_inflow(DbSolver *solver) {
    const DbPhysics *physics = &solver->layout.physics;
    vreal sum[DB_VARIABLES] = {0};
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        for (size_t f = 0; f < physics->fields; f++)
            sum[f] += solver->step_inflow[block * physics->fields + f];
    for (size_t f = 0; f < physics->fields; f++) {
        for (int lane = 0; lane < DB_LANES; lane++)
            solver->inflow[f] += sum[f][lane];
        solver->progress.inflow[physics->kernels.variable[f]] = (double)solver->inflow[f];
    }
}

static void count_step(DbSolver *solver, double time) {
    DbProgress *progress = &solver->progress;
    progress->time = time;
    progress->steps++;
    progress->troubled_mean +=
        (progress->troubled - progress->troubled_mean) / (double)progress->steps;
    progress->troubled_max = fmax(progress->troubled_max, progress->troubled);
    if (solver->step_inflow)
        add_inflow(solver);
    if (solver->first_order_count > 0) {
        progress->first_order_cells += (int64_t)solver->first_order_count;
        solver->first_order_count = 0;
        memset(solver->first_order, 0, solver->layout.mesh.blocks * sizeof *solver->first_order);
    }
}

static void break_down_if_failed(DbSolver *solver, double dt) {
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        if (solver->failed[block]) {
            db_break_down(solver, dt, db_cell_at(block, __builtin_ctz(solver->failed[block])),
                          &solver->layout.nodes, solver->next + block * solver->length);
            return;
        }
}

static void break_down_if_stalled(DbSolver *solver) {
    DbProgress *progress = &solver->progress;
    if (progress->dt >= COLLAPSE * solver->first_dt &&
        progress->time + progress->dt > progress->time)
        return;
    progress->breakdown =
        (DbBreakdown){.cause = "the time step has collapsed", .time = progress->time};
    db_mesh_position(&solver->layout.mesh, fastest_cell(solver), (const double[]){0.5, 0.5, 0.5},
                     progress->breakdown.position);
}

static DbStatus take_step(DbSolver *solver, double target, DbError *error) {
    DbProgress *progress = &solver->progress;
    const bool lands = target - progress->time <= progress->dt;
    const double dt = lands ? target - progress->time : progress->dt;
    if (solver->layout.finite_volumes) {
        db_tiles_step(solver, dt);
    } else {
        db_galerkin_step(&(DbStep){solver, dt});
        if (db_has_limiter(solver))
            DB_TRY(db_limiter_repair(solver, dt, error));
        else
            break_down_if_failed(solver, dt);
    }
    if (!progress->breakdown.cause) {
        db_accept(solver);
        count_step(solver, lands ? target : progress->time + dt);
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
    }
    progress->step_seconds += elapsed;
    return DB_OK;
}
