#include "solver/accept.h"

#include "limiter/limiter.h"
#include "run/ambient.h"
#include "run/sharing.h"

/* k_N of the paper's rule Δt = CFL k_N min Δx/(d λ_max). Finite volumes have k_0. */
static const double STEP_FACTOR[DB_MAX_DEGREE + 1] = {1,     0.33,  0.17, 0.10, 0.069,
                                                      0.045, 0.038, 0.03, 0.02, 0.01};

static double greatest_speed(const DbSolver *solver) {
    vreal by_lane = vsplat(0);
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        by_lane = vmax(by_lane, solver->speed[block]);
    double greatest = 0;
    for (int lane = 0; lane < DB_LANES; lane++)
        greatest = fmax(greatest, by_lane[lane]);
    db_ranks_maximise(db_ranks_of(solver), &greatest, 1);
    return greatest;
}

size_t db_fastest_cell(const DbSolver *solver) {
    const double greatest = greatest_speed(solver);
    size_t cell = 0;
    while (db_mesh_owns(&solver->layout.mesh, cell) &&
           solver->speed[db_block_of(cell)][db_lane_of(cell)] < greatest)
        cell++;
    return cell;
}

/* The damping of ψ is explicit too, and needs κ Δt ≤ CFL. */
static double step_for(const DbSolver *solver, double speed) {
    const DbLayout *layout = &solver->layout;
    const double rate =
        layout->mesh.dim * speed / (STEP_FACTOR[layout->nodes.count - 1] * layout->mesh.finest);
    return solver->settings.cfl / fmax(rate, layout->physics.model.kappa);
}

/* An unphysical flow is left to the step, which breaks down on it. */
static double with_ambient_flows(const DbSolver *solver, double time, double speed) {
    (void)db_ambient_survey(solver, time, &speed, &(DbError){{0}});
    db_ranks_maximise(db_ranks_of(solver), &speed, 1);
    return speed;
}

/* Ambient flows count now, and at the end of the step that the present speeds allow. */
static double stable_step(const DbSolver *solver) {
    const double now = solver->progress.time;
    double speed = fmax(solver->ambient.speed, greatest_speed(solver));
    if (db_ambient_varies(solver)) {
        speed = with_ambient_flows(solver, now, speed);
        speed = with_ambient_flows(solver, now + step_for(solver, speed), speed);
    }
    return step_for(solver, speed);
}

void db_accept(DbSolver *solver) {
    db_exchange(&solver->state, &solver->next);
    if (db_has_limiter(solver))
        db_limiter_accept(solver);
    if (solver->layout.finite_volumes)
        db_share_state(solver, NULL); /* which fails only for subcells */
    solver->progress.dt = stable_step(solver);
}
