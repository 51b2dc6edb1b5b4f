#include "solver/galerkin.h"

#include "limiter/detector.h"
#include "run/alpha_bound.h"
#include "run/faces.h"
#include "run/ghosts.h"
#include "run/sharing.h"
#include "run/traces.h"

#include <omp.h>
#include <stdlib.h>

size_t db_galerkin_work(const DbSolver *solver) {
    return db_larger(solver->galerkin.ader.stride + solver->galerkin.ader.work,
                     db_faces_work(solver));
}

double db_galerkin_bytes(const DbSolver *solver) {
    const DbMesh *mesh = &solver->layout.mesh;
    const bool limited = db_has_limiter(solver);
    const size_t each =
        db_links_bytes_per_block(mesh, limited) + db_moves_per_block(mesh) * sizeof(DbMove);
    return db_slots_bytes(mesh, solver->team.threads, db_trace_length(solver), limited) +
           db_ghosts_bytes(solver) + (double)(mesh->held_blocks * each);
}

/* A failure leaves the old schedule in force. */
static DbStatus follow_balance(DbSolver *solver, DbError *error) {
    DbGalerkin *galerkin = &solver->galerkin;
    const DbMesh *mesh = &solver->layout.mesh;
    DbSchedule schedule;
    DbStatus status =
        db_schedule_init(&schedule, mesh, &galerkin->links, &galerkin->balance, error);
    if (status == DB_OK)
        status = db_slots_assign(&galerkin->slots, mesh, &galerkin->links, &schedule,
                                 db_trace_length(solver), db_has_limiter(solver), error);
    db_schedule_free(status == DB_OK ? &galerkin->schedule : &schedule);
    if (status == DB_OK)
        galerkin->schedule = schedule;
    return status;
}

DbStatus db_galerkin_allocate(DbSolver *solver, DbError *error) {
    DbGalerkin *galerkin = &solver->galerkin;
    const DbMesh *mesh = &solver->layout.mesh;
    DB_TRY(db_links_init(&galerkin->links, mesh, db_has_limiter(solver), error));
    DB_TRY(db_balance_init(&galerkin->balance, mesh->blocks, solver->team.threads, error));
    DB_TRY(follow_balance(solver, error));
    return db_ghosts_allocate(solver, error);
}

void db_galerkin_free(DbGalerkin *galerkin) {
    db_links_free(&galerkin->links);
    db_balance_free(&galerkin->balance);
    db_schedule_free(&galerkin->schedule);
    db_slots_free(&galerkin->slots);
    db_vreals_free(galerkin->outflow);
    free(galerkin->outflow_slot);
}

/* Starts on one block's part of an array over blocks, and now and then on the pages to come. */
static void fetch_ahead(const DbSolver *solver, const vreal *array, size_t length, size_t block,
                        DbFetch *fetch) {
    enum { PAGES_TOGETHER = 10 };
    const size_t blocks = solver->layout.mesh.blocks;
    const size_t together = 1 + PAGES_TOGETHER * DB_PAGE / (length * sizeof(vreal));
    if (block < blocks)
        db_fetch_add(fetch, array + block * length, length);
    if (block % together == 0 && block + together < blocks)
        db_fetch_pages(array + (block + 1) * length, together * length);
}

/* While the predictor computes, the cache gets what it will write and what the next will read. On a
 * mesh that stays in the cache, that would only cost time. */
static DbFetch needed_soon(const DbSolver *solver, size_t block, bool traces_kept) {
    enum { CACHED_STATE_BYTES = 2 << 20 };
    const DbMesh *mesh = &solver->layout.mesh;
    DbFetch fetch = {0};
    if (mesh->blocks * solver->length * sizeof(vreal) < CACHED_STATE_BYTES)
        return fetch;
    fetch_ahead(solver, solver->next, solver->length, block, &fetch);
    fetch_ahead(solver, solver->state, solver->length, block + 1, &fetch);
    if (traces_kept) /* else their slots have just been in use */
        db_fetch_add(&fetch, db_trace_of(solver, block, 0),
                     2 * (size_t)mesh->dim * db_trace_length(solver));
    return fetch;
}

static void predict(const DbStep *step, size_t block, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    const vreal *state = solver->state + block * solver->length;
    const bool kept = db_slots_place_traces(&solver->galerkin.slots, block);
    DbFetch fetch = needed_soon(solver, block, kept);
    vreal *terms = db_traces_predict(step, block, &fetch, work);
    db_ghosts_record(solver, block, terms);
    if (solver->step_inflow)
        vclear(physics->fields, solver->step_inflow + block * physics->fields);

    const vreal *minus_rate = db_ader_minus_rate(ader, terms);
    vreal *next = solver->next + block * solver->length;
    const double dt = step->dt;
    for (size_t k = 0, length = ader->length; k < length; k++)
        next[k] = state[k] - dt * minus_rate[k];
}

static void make_move(const DbStep *step, const DbMove *move, vreal *work) {
    if (move->kind == DB_PREDICT) {
        predict(step, move->block, work);
    } else if (move->kind == DB_SOLVE) {
        db_faces_solve(step, move->block, move->axis, work);
    } else {
        db_faces_lift(step, move->block, move->axis, move->kind == DB_LIFT_POSTED, work);
        const DbMesh *mesh = &step->solver->layout.mesh;
        if (move->axis == mesh->dim - 1) {
            db_bound_candidate(step->solver, move->block, db_mesh_lanes(mesh, move->block));
            db_judge(step->solver, move->block, work);
        }
    }
}

static void sweep_share(const void *context, size_t thread, vreal *work) {
    const DbStep *step = context;
    const DbShare *share = &step->solver->galerkin.schedule.shares[thread];
    const double started = omp_get_wtime();
    for (const DbMove *move = share->begin; move < share->late; move++)
        make_move(step, move, work);
    step->solver->galerkin.balance.seconds[thread] += omp_get_wtime() - started;
}

static void finish_share(const void *context, size_t thread, vreal *work) {
    const DbStep *step = context;
    const DbShare *share = &step->solver->galerkin.schedule.shares[thread];
    for (const DbMove *move = share->late; move < share->end; move++)
        make_move(step, move, work);
}

void db_galerkin_step(DbSolver *solver, double dt) {
    const DbTeam *team = &solver->team;
    const DbStep step = {solver, dt};
    if (db_balance_revise(&solver->galerkin.balance))
        (void)follow_balance(solver, &(DbError){{0}}); /* any schedule gives the same result */
    db_team_run(team, DB_EQUAL_TASKS, (size_t)team->threads, sweep_share, &step);
    db_share_traces(solver);
    db_team_run(team, DB_EQUAL_TASKS, (size_t)team->threads, finish_share, &step);
}
