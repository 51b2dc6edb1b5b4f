/* The rounds of the limiter. Lists are kept by one thread; the work on them is in subcells.c. */
#include "limiter/limiter.h"

#include "limiter/bounds.h"
#include "limiter/fallback.h"
#include "limiter/strips.h"
#include "limiter/subcells.h"
#include "run/breakdown.h"
#include "run/faces.h"
#include "run/sharing.h"
#include "run/traces.h"

#include <stdlib.h>

/* The paper's ADER-WENO P0P2. */
enum { WENO_DEGREE = 2 };

DbStatus db_limiter_init(DbSolver *solver, size_t *work, DbError *error) {
    const DbSettings *settings = &solver->settings;
    const DbLayout *layout = &solver->layout;
    const DbVolumesSettings scheme = {.weno = settings->limiter == DB_LIMITER_WENO,
                                      .ader = {WENO_DEGREE, WENO_DEGREE + 1,
                                               settings->ader.predictor, settings->ader.picard,
                                               settings->ader.forced},
                                      .slope = settings->slope,
                                      .flux = settings->flux};
    double size[3];
    for (int axis = 0; axis < 3; axis++)
        size[axis] = layout->mesh.cell_size[axis] / layout->subcells.count;
    DB_TRY(db_volumes_init(&solver->limiter.volumes, &layout->physics, &scheme,
                           db_cube(layout->mesh.dim, layout->subcells.count), size, error));
    db_strips_init(&solver->limiter);
    *work = db_subcells_work(solver);
    return DB_OK;
}

size_t db_limiter_bytes_per_block(const DbSolver *solver) {
    return 2 * db_bounds_bytes_per_block(solver) + 3 * sizeof(size_t) +
           DB_LANES * (3 * sizeof(size_t) + sizeof(bool));
}

DbStatus db_limiter_allocate(DbSolver *solver, DbError *error) {
    DbLimiter *limiter = &solver->limiter;
    const DbMesh *mesh = &solver->layout.mesh;
    const size_t fields = solver->layout.physics.fields;
    const bool bounded = db_bounds_allocate(solver, &limiter->bounds) &&
                         db_bounds_allocate(solver, &limiter->next_bounds);
    limiter->sites = (DbSites){.length = solver->length,
                               .subcell_length = solver->subcell_length,
                               .inbox_length = 2 * mesh->dim * db_border_length(solver),
                               .fields = fields,
                               .of = calloc(mesh->held_blocks, sizeof(DbSite *)),
                               .in_use = calloc(mesh->held_blocks, sizeof(size_t))};
    limiter->queue.entries = calloc(mesh->cells, sizeof(size_t));
    limiter->requeue.entries = calloc(mesh->cells, sizeof(size_t));
    limiter->unprojected.entries = calloc(mesh->held_blocks * DB_LANES, sizeof(size_t));
    limiter->changed.entries = calloc(mesh->blocks, sizeof(size_t));
    limiter->unphysical = calloc(mesh->cells, sizeof(bool));
    if (!bounded || !limiter->sites.of || !limiter->sites.in_use || !limiter->queue.entries ||
        !limiter->requeue.entries || !limiter->unprojected.entries || !limiter->changed.entries ||
        !limiter->unphysical)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the limiter");
    return DB_OK;
}

void db_limiter_free(DbLimiter *limiter) {
    db_bounds_free(&limiter->bounds);
    db_bounds_free(&limiter->next_bounds);
    db_sites_free(&limiter->sites);
    free(limiter->queue.entries);
    free(limiter->requeue.entries);
    free(limiter->unprojected.entries);
    free(limiter->changed.entries);
    free(limiter->unphysical);
}

int db_limiter_reach(const DbSolver *solver) {
    const int parts = solver->layout.subcells.count;
    return (solver->limiter.volumes.ghosts + parts - 1) / parts;
}

/* The cells whose subcells a patch reads form a cube about its own. */
static DbBox neighbourhood(const DbSolver *solver) {
    return db_cube(solver->layout.mesh.dim, 2 * db_limiter_reach(solver) + 1);
}

static size_t neighbour(const DbMesh *mesh, const int centre[3], DbBox around, const int at[3]) {
    int place[3];
    for (int axis = 0; axis < 3; axis++)
        place[axis] = centre[axis] + at[axis] - around.extent[axis] / 2;
    return db_mesh_find(mesh, place, NULL);
}

/* A cell that was troubled keeps its averages: its polynomial has lost some of them. */
static DbStatus expect_reader(DbSolver *solver, size_t cell, DbError *error) {
    DB_TRY(db_sites_open(&solver->limiter.sites, db_block_of(cell), error));
    DbSite *site = solver->limiter.sites.of[db_block_of(cell)];
    solver->averages[db_block_of(cell)] = site->averages;
    if (db_lane_set_of(cell) & ~(site->was_troubled | site->projected)) {
        site->projected |= db_lane_set_of(cell);
        db_list_add(&solver->limiter.unprojected, cell);
    }
    return DB_OK;
}

/* Makes a cell troubled, and lists the cells that its patch reads and the blocks it changes. */
static DbStatus enlist(DbSolver *solver, size_t cell, DbError *error) {
    DbLimiter *limiter = &solver->limiter;
    const DbMesh *mesh = &solver->layout.mesh;
    const DbBox around = neighbourhood(solver);
    int centre[3];
    db_mesh_point(mesh, cell, centre);
    DB_EACH_POINT(at, around)
        DB_TRY(expect_reader(solver, neighbour(mesh, centre, around, at), error));
    for (int side = 0; side < 2 * mesh->dim; side++)
        if (!db_mesh_on_edge(mesh, centre, side))
            DB_TRY(db_expect_border(solver, db_mesh_beside(mesh, centre, side), side ^ 1, error));
    DbSite *site = limiter->sites.of[db_block_of(cell)];
    site->troubled |= db_lane_set_of(cell);
    db_list_add_once(&limiter->changed, db_block_of(cell), &site->changed);
    return DB_OK;
}

/* A marked cell changes what the troubled cells near it read, so they are all done again. */
static void requeue_around(DbSolver *solver, size_t cell) {
    const DbMesh *mesh = &solver->layout.mesh;
    const DbBox around = neighbourhood(solver);
    int centre[3];
    db_mesh_point(mesh, cell, centre);
    DB_EACH_POINT(at, around) {
        const size_t near = neighbour(mesh, centre, around, at);
        DbSite *site =
            db_mesh_owns(mesh, near) ? solver->limiter.sites.of[db_block_of(near)] : NULL;
        const DbLaneSet lane = db_lane_set_of(near);
        if (site && site->troubled & ~site->queued & lane) {
            site->queued |= lane;
            db_list_add(&solver->limiter.requeue, near);
        }
    }
}

/* Queues what the failures of the finite volumes call for, and tells whether any rank has had to.
 * Of several cells that break down, the first in the mesh is reported. */
static bool requeue_unphysical(DbSolver *solver, double dt) {
    DbLimiter *limiter = &solver->limiter;
    size_t broken = DB_NOT_HELD;
    for (size_t k = 0; k < limiter->queue.count; k++) {
        const size_t cell = limiter->queue.entries[k];
        if (!limiter->unphysical[k])
            continue;
        if (db_fall_back(solver, cell)) {
            requeue_around(solver, cell);
        } else if (cell < broken) {
            broken = cell;
        }
    }
    if (broken != DB_NOT_HELD)
        db_break_down(solver, dt, broken, true);
    const bool any = db_count_fall_backs(solver, requeue_around);
    for (size_t k = 0; k < limiter->requeue.count; k++)
        limiter->sites.of[db_block_of(limiter->requeue.entries[k])]->queued = 0;
    return any;
}

static void requeue_failed(DbSolver *solver, size_t block) {
    if (solver->failed[block])
        DB_EACH_LANE(lane, solver->failed[block])
            db_list_add(&solver->limiter.requeue, db_cell_at(block, lane));
}

/* The halo's state is needed only in a step with trouble, and then once. */
static DbStatus start_round(DbSolver *solver, bool first, DbError *error) {
    DbLimiter *limiter = &solver->limiter;
    const DbList done = {limiter->queue.entries, 0};
    limiter->queue = limiter->requeue;
    limiter->requeue = done;
    limiter->unprojected.count = 0;
    if (first)
        DB_TRY(db_share_state(solver, error));
    for (size_t k = 0; k < limiter->queue.count; k++)
        DB_TRY(enlist(solver, limiter->queue.entries[k], error));
    return DB_OK;
}

DbStatus db_limiter_repair(DbSolver *solver, double dt, DbError *error) {
    DbLimiter *limiter = &solver->limiter;
    const DbRanks *ranks = db_ranks_of(solver);
    const DbStep step = {solver, dt};
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        requeue_failed(solver, block);

    for (int round = 0; db_ranks_total(ranks, (int64_t)limiter->requeue.count) > 0; round++) {
        DB_TRY(db_ranks_agree(ranks, start_round(solver, round == 0, error), error));
        db_subcells_recompute(&step);
        if (requeue_unphysical(solver, dt)) /* the neighbours wait for fluxes that hold */
            continue;
        if (solver->progress.breakdown.cause)
            break;

        DB_TRY(db_ranks_agree(ranks, db_share_borders(solver, error), error));
        db_traces_recall(&step, &limiter->changed);
        db_subcells_settle(&step);
        for (size_t k = 0; k < limiter->changed.count; k++) {
            limiter->sites.of[limiter->changed.entries[k]]->changed = false;
            requeue_failed(solver, limiter->changed.entries[k]);
        }
        limiter->changed.count = 0;
    }
    return DB_OK;
}

DbStatus db_limiter_mark(DbSolver *solver, size_t cell, DbError *error) {
    DB_TRY(db_sites_open(&solver->limiter.sites, db_block_of(cell), error));
    solver->limiter.sites.of[db_block_of(cell)]->troubled |= db_lane_set_of(cell);
    return DB_OK;
}

void db_limiter_take_up(const DbSolver *solver) {
    db_team_run(&solver->team, DB_EQUAL_TASKS, solver->layout.mesh.blocks, db_subcells_take_up,
                solver);
}

void db_limiter_accept(DbSolver *solver) {
    const DbBounds old = solver->limiter.bounds;
    solver->limiter.bounds = solver->limiter.next_bounds;
    solver->limiter.next_bounds = old;
    db_share_bounds(solver);
    const int64_t troubled = (int64_t)db_sites_accept(&solver->limiter.sites);
    solver->progress.troubled = (double)db_ranks_total(db_ranks_of(solver), troubled) /
                                (double)db_box_count(solver->layout.mesh.box);
}
