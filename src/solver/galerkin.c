#include "solver/galerkin.h"

#include "solver/detector.h"
#include "solver/ghosts.h"
#include "solver/sharing.h"

#include <stdlib.h>

size_t db_galerkin_work(const DbSolver *solver) {
    return db_larger(solver->length + solver->galerkin.ader.work, 3 * db_trace_length(solver));
}

size_t db_galerkin_block_length(const DbSolver *solver) {
    return db_traces_length(solver) + (db_has_limiter(solver) ? solver->length : 0);
}

DbStatus db_galerkin_allocate(DbSolver *solver, DbError *error) {
    DbGalerkin *galerkin = &solver->galerkin;
    const DbMesh *mesh = &solver->layout.mesh;
    galerkin->traces = db_vreals_new(mesh->held_blocks * db_traces_length(solver));
    if (db_has_limiter(solver))
        galerkin->interior = db_vreals_new(mesh->blocks * solver->length);
    if (!galerkin->traces || (db_has_limiter(solver) && !galerkin->interior))
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the traces of %zu cells", mesh->cells);
    DB_TRY(db_links_init(&galerkin->links, mesh, db_has_limiter(solver), error));
    return db_ghosts_allocate(solver, error);
}

void db_galerkin_free(DbGalerkin *galerkin) {
    db_links_free(&galerkin->links);
    db_vreals_free(galerkin->traces);
    db_vreals_free(galerkin->interior);
    db_vreals_free(galerkin->outflow);
    db_vreals_free(galerkin->prescribed);
    free(galerkin->outflow_slot);
}

/* The limiter may have a block corrected again, so then the interior is kept apart. */
static vreal *interior_of(const DbSolver *solver, size_t block) {
    return (solver->galerkin.interior ? solver->galerkin.interior : solver->next) +
           block * solver->length;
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

static void predict(const DbStep *step, size_t block, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    const vreal *state = solver->state + block * solver->length, *start = state;
    if (ader->primitive) {
        physics->kernels.to_primitive(&physics->model, ader->nodes, state, work);
        start = vtake(&work, ader->length);
    }
    DbForcing forcing;
    vreal *terms =
        db_ader_predict(ader, step->dt, start, forcing_of(solver, block, &forcing), work);

    vreal *traces = solver->galerkin.traces + block * db_traces_length(solver);
    for (int axis = 0; axis < physics->dim; axis++)
        db_ader_traces(ader, &ader->basis.trace, axis, terms,
                       traces + 2 * axis * db_trace_length(solver));
    db_ghosts_record(solver, block, terms);

    const vreal *decline = db_ader_decline(ader, terms);
    vreal *interior = interior_of(solver, block);
    const double dt = step->dt;
    for (size_t k = 0, length = ader->length; k < length; k++)
        interior[k] = state[k] - dt * decline[k];
}

/* The trace that faces a block's side, in place if one block holds it all, else in `spare`. */
static const vreal *facing_trace(const DbSolver *solver, size_t block, int side, const vreal *own,
                                 vreal *spare) {
    const DbGalerkin *galerkin = &solver->galerkin;
    const DbLinkRange links = db_links_across(&galerkin->links, block, side);
    const DbLaneSet edge = galerkin->links.edge[block][side];
    const vreal *opposite = galerkin->traces + (side ^ 1) * db_trace_length(solver);
    if (!edge && links.end - links.begin == 1 && links.begin->shift == 0)
        return opposite + links.begin->block * db_traces_length(solver);
    db_links_fetch(links, opposite, db_traces_length(solver), db_trace_length(solver), spare);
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

void db_galerkin_correct(const DbStep *step, size_t block, const DbInbox *inbox, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    vreal *spare = vtake(&work, db_trace_length(solver)),
          *both = vtake(&work, 2 * ader->face_length);
    vreal *next = solver->next + block * solver->length;
    vreal *inflow = solver->step_inflow ? solver->step_inflow + block * physics->fields : NULL;
    if (solver->galerkin.interior)
        vcopy(solver->length, interior_of(solver, block), next);
    if (inflow)
        vclear(physics->fields, inflow);

    for (int side = 0; side < 2 * physics->dim; side++) {
        const int axis = side / 2, high = side % 2;
        const DbFace face = {solver->settings.flux, axis, (int)ader->face_points,
                             ader->face_weight};
        const vreal *own = solver->galerkin.traces + block * db_traces_length(solver) +
                           side * db_trace_length(solver);
        const vreal *other = facing_trace(solver, block, side, own, spare);
        vreal *fluctuation = both + high * ader->face_length;
        if (high)
            physics->kernels.fluctuations(&physics->model, &face, own, other, fluctuation, NULL);
        else
            physics->kernels.fluctuations(&physics->model, &face, other, own, NULL, fluctuation);

        if (inbox && inbox->lanes[side]) {
            const vreal *border = inbox->borders + side * DB_BORDER_PARTS * ader->face_length;
            fluctuation_from_border(physics, &face, high, own, border, work);
            vcopy_lanes(ader->face_length, inbox->lanes[side], work, fluctuation);
        }
        const DbLaneSet edge = solver->galerkin.links.edge[block][side];
        if (inflow && edge)
            add_inflow(step, &face, side, edge, own, fluctuation, inflow);
        if (high) {
            DbLines lines = ader->along[axis];
            lines.column_stride = ader->face_length;
            db_operator_add(&ader->basis.lift, &lines,
                            -step->dt / solver->layout.mesh.cell_size[axis], both, next);
        }
    }
}

static void correct_and_judge(const DbStep *step, size_t block, vreal *work) {
    db_galerkin_correct(step, block, NULL, work);
    db_judge(step->solver, block, work);
}

/* A thread's blocks. It corrects each `lag` blocks after predicting it, while the traces are still
 * in its cache. Those with a neighbour elsewhere wait until all threads and ranks have predicted.
 */
typedef struct {
    size_t begin, end, lag;
} Share;

static Share share_of(const DbSolver *solver, size_t index) {
    const DbMesh *mesh = &solver->layout.mesh;
    const size_t shares = (size_t)solver->team.threads;
    return (Share){mesh->blocks * index / shares, mesh->blocks * (index + 1) / shares,
                   db_block_of(mesh->layer_cells + DB_LANES - 1)};
}

static bool must_wait(const DbSolver *solver, Share share, size_t block) {
    const DbLinks *links = &solver->galerkin.links;
    const DbLink *end = db_links_across(links, block, 2 * solver->layout.mesh.dim - 1).end;
    for (const DbLink *link = db_links_across(links, block, 0).begin; link < end; link++)
        if (link->block < share.begin || link->block > block + share.lag)
            return true;
    return block + share.lag >= share.end;
}

static void sweep_share(const void *context, size_t index, vreal *work) {
    const DbStep *step = context;
    const Share share = share_of(step->solver, index);
    for (size_t block = share.begin; block < share.end; block++) {
        predict(step, block, work);
        if (block >= share.begin + share.lag && !must_wait(step->solver, share, block - share.lag))
            correct_and_judge(step, block - share.lag, work);
    }
}

static void finish_share(const void *context, size_t index, vreal *work) {
    const DbStep *step = context;
    const Share share = share_of(step->solver, index);
    for (size_t block = share.begin; block < share.end; block++)
        if (must_wait(step->solver, share, block))
            correct_and_judge(step, block, work);
}

void db_galerkin_step(DbSolver *solver, double dt) {
    const DbTeam *team = &solver->team;
    const DbStep step = {solver, dt};
    db_team_run(team, DB_EQUAL_TASKS, (size_t)team->threads, sweep_share, &step);
    db_share_traces(solver);
    db_team_run(team, DB_EQUAL_TASKS, (size_t)team->threads, finish_share, &step);
}
