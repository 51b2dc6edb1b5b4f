#include "solver/galerkin.h"

#include "solver/detector.h"
#include "solver/ghosts.h"
#include "solver/sharing.h"

#include <stdlib.h>

size_t db_galerkin_work(const DbSolver *solver) {
    return db_larger(solver->galerkin.ader.stride + solver->galerkin.ader.work,
                     3 * db_trace_length(solver));
}

/* Without the limiter, traces are held for two layers, and for those at each end of a thread's
 * share.
 */
double db_galerkin_bytes(const DbSolver *solver) {
    const DbMesh *mesh = &solver->layout.mesh;
    const double blocks = (double)mesh->held_blocks,
                 layer = (double)mesh->layer_cells / DB_LANES + 1;
    const double slots =
        db_has_limiter(solver) ? blocks : fmin(blocks, (4.0 * solver->team.threads + 2) * layer);
    const size_t each = db_links_bytes_per_block(mesh, db_has_limiter(solver)) +
                        2 * sizeof(DbMove) + sizeof(uint32_t) + sizeof(vreal *);
    return slots * (double)(db_traces_length(solver) * sizeof(vreal)) + blocks * (double)each;
}

DbStatus db_galerkin_allocate(DbSolver *solver, DbError *error) {
    DbGalerkin *galerkin = &solver->galerkin;
    const DbMesh *mesh = &solver->layout.mesh;
    DB_TRY(db_links_init(&galerkin->links, mesh, db_has_limiter(solver), error));
    DB_TRY(db_schedule_init(&galerkin->schedule, mesh, &galerkin->links, solver->team.threads,
                            db_has_limiter(solver), error));
    galerkin->slots = db_vreals_new(galerkin->schedule.slots * db_traces_length(solver));
    galerkin->traces = calloc(mesh->held_blocks, sizeof(vreal *));
    if (!galerkin->slots || !galerkin->traces)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the traces of %zu cells", mesh->cells);
    for (size_t block = 0; block < mesh->held_blocks; block++)
        galerkin->traces[block] =
            galerkin->slots + galerkin->schedule.slot[block] * db_traces_length(solver);
    return db_ghosts_allocate(solver, error);
}

void db_galerkin_free(DbGalerkin *galerkin) {
    db_links_free(&galerkin->links);
    db_schedule_free(&galerkin->schedule);
    db_vreals_free(galerkin->slots);
    free((void *)galerkin->traces);
    db_vreals_free(galerkin->outflow);
    db_vreals_free(galerkin->prescribed);
    free(galerkin->outflow_slot);
}

static const DbForcing *forcing_of(const DbSolver *solver, size_t block, DbForcing *forcing) {
    const DbMesh *mesh = &solver->layout.mesh;
    if (!solver->forcing.source)
        return NULL;
    *forcing = (DbForcing){.flow = &solver->forcing,
                           .time = solver->progress.time,
                           .lanes = db_mesh_lanes(mesh, block),
                           .origin = mesh->lower};
    DB_EACH_LANE(lane, forcing->lanes)
        db_mesh_point(mesh, db_cell_at(block, lane), forcing->cell[lane]);
    return forcing;
}

/* While the predictor computes, the cache gets what it will write and what the next will read. On a
 * mesh that stays in the cache, that would only cost time. */
static DbFetch needed_soon(const DbSolver *solver, size_t block) {
    enum { CACHED_STATE_BYTES = 2 << 20 };
    const size_t blocks = solver->layout.mesh.blocks, length = solver->length;
    DbFetch fetch = {0};
    if (blocks * length * sizeof(vreal) < CACHED_STATE_BYTES)
        return fetch;
    db_fetch_add(&fetch, solver->next + block * length, length);
    db_fetch_add(&fetch, solver->state + (block + 1) % blocks * length, length);
    if (db_has_limiter(solver)) /* else the slot has just been in use */
        db_fetch_add(&fetch, solver->galerkin.traces[block], db_traces_length(solver));
    return fetch;
}

static void predict(const DbStep *step, size_t block, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    const vreal *state = solver->state + block * solver->length, *start = state;
    if (ader->primitive) {
        physics->kernels.to_primitive(&physics->model, ader->nodes, state, work);
        start = vtake(&work, ader->stride);
    }
    DbForcing forcing;
    DbFetch fetch = needed_soon(solver, block);
    vreal *terms =
        db_ader_predict(ader, step->dt, start, forcing_of(solver, block, &forcing), &fetch, work);

    vreal *traces = solver->galerkin.traces[block];
    for (int axis = 0; axis < physics->dim; axis++)
        db_ader_traces(ader, &ader->basis.trace, axis, terms,
                       traces + 2 * axis * db_trace_length(solver));
    db_ghosts_record(solver, block, terms);

    const vreal *decline = db_ader_decline(ader, terms);
    vreal *next = solver->next + block * solver->length;
    const double dt = step->dt;
    for (size_t k = 0, length = ader->length; k < length; k++)
        next[k] = state[k] - dt * decline[k];
}

/* The trace that faces a block's side, in place if one block holds it all, else in `spare`. */
static const vreal *facing_trace(const DbSolver *solver, size_t block, int side, const vreal *own,
                                 vreal *spare) {
    const DbGalerkin *galerkin = &solver->galerkin;
    const DbLinkRange links = db_links_across(&galerkin->links, block, side);
    const DbLaneSet edge = galerkin->links.edge[block][side];
    const size_t opposite = (size_t)(side ^ 1) * db_trace_length(solver);
    if (!edge && links.end - links.begin == 1 && links.begin->shift == 0)
        return galerkin->traces[links.begin->block] + opposite;
    db_links_fetch(links, galerkin->traces, opposite, db_trace_length(solver), spare);
    if (edge)
        db_ghosts_fill(solver, block, side, own, spare);
    return spare;
}

/* Beside a troubled cell, this cell receives what its subcells at the face would, and the whole
 * jump from them to its polynomial: ΔF + B ΔQ. Without the last term, pressure and velocity would
 * not stay uniform across a material interface. */
static void fluctuation_from_border(const DbPhysics *physics, const DbFace *face, bool high,
                                    const vreal *own, const vreal *border, vreal *fluctuation) {
    const size_t length = (size_t)face->points * physics->fields;
    physics->kernels.imbalance(&physics->model, face, high ? own : border, high ? border : own,
                               fluctuation);
    for (size_t k = 0; k < length; k++)
        fluctuation[k] += border[DB_BORDER_FLUCTUATION * length + k];
}

/* inflow += what enters the lanes on an edge: the cell's own flux, less its fluctuation. */
static void add_inflow(const DbStep *step, const DbFace *face, int side, DbLaneSet edge,
                       const vreal *own, const vreal *fluctuation, vreal *inflow) {
    const DbMesh *mesh = &step->solver->layout.mesh;
    const size_t fields = step->solver->layout.physics.fields;
    const vreal *flux = own + face->points * fields;
    const double factor = step->dt * mesh->cell_volume / mesh->cell_size[face->axis];
    for (size_t f = 0; f < fields; f++) {
        vreal mean = vsplat(0);
        for (size_t k = f, point = 0; point < (size_t)face->points; point++, k += fields)
            mean += face->weight[point] * ((side % 2 ? -flux[k] : flux[k]) - fluctuation[k]);
        inflow[f] += vselect(vmask_of(edge), factor * mean, vsplat(0));
    }
}

static DbFace face_along(const DbSolver *solver, int axis) {
    const DbAder *ader = &solver->galerkin.ader;
    return (DbFace){solver->settings.flux, axis, (int)ader->face_points, ader->face_weight};
}

static const vreal *own_trace(const DbSolver *solver, size_t block, int side) {
    return solver->galerkin.traces[block] + (size_t)side * db_trace_length(solver);
}

/* What the Riemann problem on one side sends into a block. */
static void solve_face(const DbSolver *solver, size_t block, int side, vreal *fluctuation,
                       vreal *work) {
    const DbPhysics *physics = &solver->layout.physics;
    const DbFace face = face_along(solver, side / 2);
    const vreal *own = own_trace(solver, block, side);
    const vreal *other = facing_trace(solver, block, side, own, work);
    if (side % 2)
        physics->kernels.fluctuations(&physics->model, &face, own, other, fluctuation, NULL);
    else
        physics->kernels.fluctuations(&physics->model, &face, other, own, NULL, fluctuation);
}

/* Takes the fluctuations from the low and the high face into the candidate. */
static void lift(const DbStep *step, size_t block, int axis, const vreal *both) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    DbLines lines = ader->along[axis];
    lines.column_stride = ader->face_length;
    db_operator_add(&ader->basis.lift, &lines, -step->dt / solver->layout.mesh.cell_size[axis],
                    both, solver->next + block * solver->length);
}

static void correct(const DbStep *step, size_t block, vreal *work) {
    const DbSolver *solver = step->solver;
    const size_t length = solver->galerkin.ader.face_length, fields = solver->layout.physics.fields;
    vreal *both = vtake(&work, 2 * length);
    vreal *inflow = solver->step_inflow ? solver->step_inflow + block * fields : NULL;
    if (inflow)
        vclear(fields, inflow);
    for (int side = 0; side < 2 * solver->layout.mesh.dim; side++) {
        vreal *fluctuation = both + side % 2 * length;
        solve_face(solver, block, side, fluctuation, work);
        const DbLaneSet edge = solver->galerkin.links.edge[block][side];
        if (inflow && edge) {
            const DbFace face = face_along(solver, side / 2);
            add_inflow(step, &face, side, edge, own_trace(solver, block, side), fluctuation,
                       inflow);
        }
        if (side % 2)
            lift(step, block, side / 2, both);
    }
}

/* The old fluctuation is taken back by subtraction. That is safe: had it been wild, the cell would
 * have failed, and its candidate would not count. */
void db_galerkin_amend(const DbStep *step, size_t block, const DbInbox *inbox, vreal *work) {
    const DbSolver *solver = step->solver;
    const size_t length = solver->galerkin.ader.face_length;
    vreal *both = vtake(&work, 2 * length), *old = vtake(&work, length);
    for (int side = 0; side < 2 * solver->layout.mesh.dim; side++) {
        vreal *change = both + side % 2 * length;
        const vmask posted = vmask_of(inbox->lanes[side]);
        if (inbox->lanes[side]) {
            const DbFace face = face_along(solver, side / 2);
            solve_face(solver, block, side, old, work);
            fluctuation_from_border(&solver->layout.physics, &face, side % 2,
                                    own_trace(solver, block, side),
                                    inbox->borders + side * DB_BORDER_PARTS * length, change);
        }
        for (size_t k = 0; k < length; k++)
            change[k] = vselect(posted, change[k] - old[k], vsplat(0));
        if (side % 2 && inbox->lanes[side - 1] | inbox->lanes[side])
            lift(step, block, side / 2, both);
    }
}

static void make_moves(const DbStep *step, const DbMove *begin, const DbMove *end, vreal *work) {
    for (const DbMove *move = begin; move < end; move++)
        if (db_move_corrects(move)) {
            correct(step, move->block, work);
            db_judge(step->solver, move->block, work);
        } else {
            predict(step, move->block, work);
        }
}

static void sweep_share(const void *context, size_t thread, vreal *work) {
    const DbStep *step = context;
    const DbShare *share = &step->solver->galerkin.schedule.shares[thread];
    make_moves(step, share->begin, share->late, work);
}

static void finish_share(const void *context, size_t thread, vreal *work) {
    const DbStep *step = context;
    const DbShare *share = &step->solver->galerkin.schedule.shares[thread];
    make_moves(step, share->late, share->end, work);
}

void db_galerkin_step(DbSolver *solver, double dt) {
    const DbTeam *team = &solver->team;
    const DbStep step = {solver, dt};
    db_team_run(team, DB_EQUAL_TASKS, (size_t)team->threads, sweep_share, &step);
    db_share_traces(solver);
    db_team_run(team, DB_EQUAL_TASKS, (size_t)team->threads, finish_share, &step);
}
