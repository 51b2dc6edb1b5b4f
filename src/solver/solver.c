#include "solver/solver.h"

#include "limiter/detector.h"
#include "limiter/limiter.h"
#include "run/ambient.h"
#include "run/ghosts.h"
#include "run/sharing.h"
#include "solver/galerkin.h"
#include "solver/initial.h"
#include "solver/tiles.h"

#include <stdlib.h>

static DbStatus make_layout(DbLayout *layout, const DbSettings *settings, DbError *error) {
    DbModel model;
    DB_TRY(db_mesh_init(&layout->mesh, &settings->mesh, error));
    DB_TRY(db_model_init(&model, &settings->model, layout->mesh.longest_side, error));
    layout->physics = db_physics(layout->mesh.dim, &model,
                                 settings->exact_mirror || settings->scheme == DB_SCHEME_WENO);
    layout->finite_volumes = settings->scheme != DB_SCHEME_DG;
    layout->degree = settings->ader.degree;
    const int stored_degree = layout->finite_volumes ? 0 : layout->degree;
    DB_TRY(db_quadrature_init(&layout->nodes, stored_degree + 1, error));
    layout->subcells = db_quadrature_midpoints(2 * stored_degree + 1);
    layout->node_count = db_power(layout->nodes.count, layout->mesh.dim);
    layout->subcell_count = db_power(layout->subcells.count, layout->mesh.dim);
    return DB_OK;
}

/* Everything but the arrays over the mesh. */
static DbStatus prepare(DbSolver *solver, const DbSettings *given, DbError *error) {
    const DbSettings *settings = &solver->settings;
    const DbLayout *layout = &solver->layout;
    solver->settings = *given;
    DB_TRY(db_settings_complete(&solver->settings, error));
    DB_TRY(make_layout(&solver->layout, settings, error));
    DB_TRY(db_ghosts_init(solver, error));
    solver->length = layout->node_count * layout->physics.fields;
    solver->subcell_length = layout->subcell_count * layout->physics.fields;

    size_t work = 0;
    int reach = 1;
    if (layout->finite_volumes) {
        DB_TRY(db_tiles_init(solver, error));
        work = solver->tiles.work;
        reach = solver->tiles.ghosts;
    } else {
        DB_TRY(db_ader_init(&solver->galerkin.ader, &layout->physics, &settings->ader,
                            layout->mesh.cell_size, error));
        if (db_has_limiter(solver)) {
            DB_TRY(db_limiter_init(solver, &work, error));
            reach = db_limiter_reach(solver);
        }
        work = db_larger(work, db_larger(db_galerkin_work(solver), db_judge_work(solver)));
    }
    db_mesh_add_halo(&solver->layout.mesh, reach);
    /* A gap keeps one thread's prefetches out of the next one's work space. */
    solver->team.work_each = work + DB_PAGE / sizeof(vreal);
    solver->team.threads = layout->mesh.blocks < (size_t)settings->threads
                               ? (int)layout->mesh.blocks
                               : settings->threads;
    solver->team.pace = settings->pace;
    solver->next_time = settings->t_start;
    solver->progress = (DbProgress){.time = settings->t_start, .threads = solver->team.threads};
    return DB_OK;
}

static DbStatus new_prepared(DbSolver **solver, const DbSettings *settings, DbError *error) {
    *solver = calloc(1, sizeof **solver);
    if (!*solver)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for a solver");
    return prepare(*solver, settings, error);
}

static bool is_periodic(const DbMesh *mesh) {
    for (int side = 0; side < 2 * mesh->dim; side++)
        if (mesh->boundary[side] != DB_PERIODIC)
            return false;
    return true;
}

static double bytes_needed(const DbSolver *solver) {
    const DbMesh *mesh = &solver->layout.mesh;
    const size_t vectors =
        2 * solver->length + (is_periodic(mesh) ? 0 : solver->layout.physics.fields);
    size_t others =
        sizeof(vreal) + (1 + DB_FALL_BACKS) * sizeof(DbLaneSet) + sizeof(vreal *) + sizeof(size_t);
    if (solver->settings.alpha_bound > 0)
        others += DB_LANES * sizeof(bool);
    if (db_has_limiter(solver))
        others += db_limiter_bytes_per_block(solver);
    return (double)sizeof *solver +
           (double)mesh->held_blocks * (double)(vectors * sizeof(vreal) + others) +
           (solver->layout.finite_volumes ? 0 : db_galerkin_bytes(solver)) +
           (double)solver->team.threads * (double)(solver->team.work_each * sizeof(vreal));
}

DbStatus db_solver_plan(const DbSettings *settings, DbPlan *plan, DbError *error) {
    DbSolver *solver;
    const DbStatus status = new_prepared(&solver, settings, error);
    if (status == DB_OK)
        *plan = (DbPlan){bytes_needed(solver),
                         db_box_count(solver->layout.mesh.box) * solver->layout.node_count};
    free(solver);
    return status;
}

static void list_edge_blocks(const DbMesh *mesh, DbList *list) {
    for (size_t cell = 0; cell < mesh->cells; cell++) {
        int at[3];
        db_mesh_point(mesh, cell, at);
        bool listed = list->count > 0 && list->entries[list->count - 1] == db_block_of(cell);
        for (int side = 0; side < 2 * mesh->dim; side++)
            if (db_mesh_on_edge(mesh, at, side))
                db_list_add_once(list, db_block_of(cell), &listed);
    }
}

static DbStatus allocate(DbSolver *solver, DbError *error) {
    const DbMesh *mesh = &solver->layout.mesh;
    solver->team.work = db_vreals_new((size_t)solver->team.threads * solver->team.work_each);
    solver->state = db_vreals_new(mesh->held_blocks * solver->length);
    solver->next = db_vreals_new(mesh->held_blocks * solver->length);
    solver->speed = db_vreals_new(mesh->blocks);
    solver->failed = calloc(mesh->blocks, sizeof *solver->failed);
    for (int kind = 0; kind < DB_FALL_BACKS; kind++)
        solver->marks[kind].lanes = calloc(mesh->held_blocks, sizeof(DbLaneSet));
    solver->averages = calloc(mesh->held_blocks, sizeof(const double *));
    solver->edge_blocks.entries = calloc(mesh->blocks, sizeof(size_t));
    if (!is_periodic(mesh))
        solver->step_inflow = db_vreals_new(mesh->blocks * solver->layout.physics.fields);
    const bool bounded = solver->settings.alpha_bound > 0;
    if (bounded)
        solver->scaled = calloc(mesh->cells, sizeof *solver->scaled);
    if (!solver->team.work || !solver->state || !solver->next || !solver->speed ||
        !solver->failed || !solver->marks[DB_TO_TVD].lanes ||
        !solver->marks[DB_TO_FIRST_ORDER].lanes || !solver->averages ||
        !solver->edge_blocks.entries || (!is_periodic(mesh) && !solver->step_inflow) ||
        (bounded && !solver->scaled))
        return DB_FAIL(error, DB_NO_MEMORY, "no memory: the run needs %.3g GB",
                       bytes_needed(solver) / 1e9);
    list_edge_blocks(mesh, &solver->edge_blocks);
    DB_TRY(db_sharing_allocate(solver, error));
    if (!solver->layout.finite_volumes)
        DB_TRY(db_galerkin_allocate(solver, error));
    return db_has_limiter(solver) ? db_limiter_allocate(solver, error) : DB_OK;
}

static DbStatus start(DbSolver **solver, const DbSettings *settings, const DbFlow *initial,
                      DbError *error) {
    DbSettings with_source = *settings;
    with_source.ader.forced = initial->source != NULL;
    const DbRanks *ranks = &settings->mesh.ranks;
    DB_TRY(db_ranks_agree(ranks, new_prepared(solver, &with_source, error), error));
    if (initial->source)
        (*solver)->forcing = *initial;
    DB_TRY(db_ranks_agree(ranks, allocate(*solver, error), error));
    DB_TRY(db_ranks_agree(ranks, db_ambient_survey(*solver, settings->t_start, &(double){0}, error),
                          error));
    DB_TRY(db_set_initial(*solver, initial, error));
    (*solver)->first_dt = (*solver)->progress.dt;
    return DB_OK;
}

DbStatus db_solver_new(DbSolver **solver, const DbSettings *settings, const DbFlow *initial,
                       DbError *error) {
    const DbStatus status = start(solver, settings, initial, error);
    if (status != DB_OK) {
        db_solver_free(*solver);
        *solver = NULL;
    }
    return status;
}

void db_solver_free(DbSolver *solver) {
    if (!solver)
        return;
    db_halo_free(&solver->halo);
    db_galerkin_free(&solver->galerkin);
    db_limiter_free(&solver->limiter);
    db_vreals_free(solver->team.work);
    db_vreals_free(solver->state);
    db_vreals_free(solver->next);
    db_vreals_free(solver->step_inflow);
    db_vreals_free(solver->speed);
    free(solver->failed);
    for (int kind = 0; kind < DB_FALL_BACKS; kind++)
        free(solver->marks[kind].lanes);
    free(solver->scaled);
    free(solver->edge_blocks.entries);
    free((void *)solver->averages);
    free(solver);
}

const DbProgress *db_solver_progress(const DbSolver *solver) {
    return &solver->progress;
}

void db_solver_inflow(const DbSolver *solver, DbSum inflow[DB_BALANCED]) {
    memcpy(inflow, solver->inflow, sizeof solver->inflow);
    db_sums_share(db_ranks_of(solver), inflow, DB_BALANCED);
}

int64_t db_solver_bytes_exchanged(const DbSolver *solver) {
    return db_ranks_total(db_ranks_of(solver), solver->halo.bytes_sent);
}

const DbSettings *db_solver_settings(const DbSolver *solver) {
    return &solver->settings;
}

const DbLayout *db_solver_layout(const DbSolver *solver) {
    return &solver->layout;
}

bool db_solver_is_troubled(const DbSolver *solver, size_t cell) {
    return db_is_troubled(solver, cell);
}

void db_solver_node(const DbSolver *solver, size_t cell, size_t node, double q[DB_MOST_VARIABLES]) {
    const DbPhysics *physics = &solver->layout.physics;
    const vreal *block = solver->state + db_block_of(cell) * solver->length;
    db_physics_load(physics, block + node * physics->fields, db_lane_of(cell), q);
}

void db_solver_subcell(const DbSolver *solver, size_t cell, size_t subcell,
                       double q[DB_MOST_VARIABLES]) {
    const DbPhysics *physics = &solver->layout.physics;
    db_physics_expand(physics, db_subcells_of(solver, cell) + subcell * physics->fields, q);
}
