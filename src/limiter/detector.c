#include "limiter/detector.h"

#include "limiter/bounds.h"
#include "run/locations.h"

size_t db_judge_work(const DbSolver *solver) {
    return db_has_limiter(solver) ? db_bounds_work(solver) : 0;
}

/* The least allowance of each field, given a cell's middle subcell. */
static void find_floors(const DbSolver *solver, size_t block, const vreal *middle, vreal *floors) {
    const DbLayout *layout = &solver->layout;
    const DbTolerance tolerance = solver->settings.tolerance;
    DbLocation room;
    layout->physics.kernels.natural_scales(&layout->physics.model,
                                           db_locate_next_block(solver, block, &room), middle,
                                           tolerance.primitive, layout->mesh.finest, floors);
    for (size_t f = 0; f < layout->physics.fields; f++)
        floors[f] = tolerance.floor * (tolerance.printed ? vsplat(1) : floors[f]);
}

/* The allowance without its relative term. It grows with the old range, so what passes against an
 * inner range passes against the true one. */
DB_INLINE vreal sure_slack(const DbTolerance *tolerance, vreal floor, DbRange old) {
    return vmax(floor, tolerance->range * (old.greatest - old.least));
}

DB_INLINE DbLaneSet lanes_within(DbRange now, DbRange old, vreal slack) {
    return vmask_lanes((now.least >= old.least - slack) & (now.greatest <= old.greatest + slack));
}

/* Whether all `lanes` pass, as far as the change at the nodes can tell. A subcell may change by
 * the allowance, and by the gap from its cell's old bound to that of the neighbourhood. */
static bool passes_screen(const DbSolver *solver, size_t block, DbLaneSet lanes, vreal *work) {
    const double share = 0.99; /* of the allowance, whose scale is rounded in another way here */
    const DbPhysics *physics = &solver->layout.physics;
    const DbTolerance *tolerance = &solver->settings.tolerance;
    vreal *middle = vtake(&work, solver->length), floors[DB_MOST_VARIABLES];
    db_operator_apply_tensor(&solver->galerkin.ader.basis.middle, physics->dim,
                             (int)physics->fields, solver->next + block * solver->length, middle,
                             work);
    find_floors(solver, block, middle, floors);
    DbRange change[DB_MOST_VARIABLES];
    if (!db_bounds_carry(solver, block, change))
        return false;

    const DbRange *inner = solver->limiter.bounds.inner + block * physics->fields;
    const DbRange *outer = solver->limiter.bounds.outer + block * physics->fields;
    for (size_t f = 0; f < physics->fields; f++) {
        const vmask small =
            range_size(change[f]) <= share * sure_slack(tolerance, floors[f], inner[f]);
        if (!(lanes & ~vmask_lanes(small)))
            continue;
        const DbRange around = db_bounds_inner_around(solver, block, f);
        const DbRange gaps = {vmin(around.least - outer[f].least, vsplat(0)),
                              vmax(around.greatest - outer[f].greatest, vsplat(0))};
        if (lanes &
            ~lanes_within(change[f], gaps, share * sure_slack(tolerance, floors[f], around)))
            return false;
    }
    return true;
}

/* Which of `lanes` are physical and obey the maximum principle. The old bounds are asked for in
 * the order of their cost: the cell's own, its neighbours', and the exact ones. */
static DbLaneSet lanes_passing_in_full(const DbSolver *solver, size_t block, DbLaneSet lanes,
                                       vreal *work) {
    const size_t fields = solver->layout.physics.fields;
    const DbTolerance *tolerance = &solver->settings.tolerance;
    const DbRange *own = solver->limiter.bounds.inner + block * fields;
    const DbRange *now = solver->limiter.next_bounds.inner + block * fields;
    vreal middle[DB_MOST_VARIABLES], floors[DB_MOST_VARIABLES];
    lanes &= db_bounds_find(solver, block, middle, work);
    find_floors(solver, block, middle, floors);

    DbLaneSet doubtful = 0;
    for (size_t f = 0; f < fields; f++)
        if (lanes & ~doubtful &
            ~lanes_within(now[f], own[f], sure_slack(tolerance, floors[f], own[f]))) {
            const DbRange old = db_bounds_inner_around(solver, block, f);
            doubtful |= lanes & ~lanes_within(now[f], old, sure_slack(tolerance, floors[f], old));
        }
    if (!doubtful)
        return lanes;

    DbRange old[DB_MOST_VARIABLES];
    db_bounds_exact_around(solver, block, doubtful, old, work);
    for (size_t f = 0; f < fields; f++) {
        const vreal smallest = vmax(old[f].least, -old[f].greatest); /* min |value|, if not 0 */
        const vreal slack =
            vmax(sure_slack(tolerance, floors[f], old[f]), tolerance->relative * smallest);
        lanes &= ~doubtful | lanes_within(now[f], old[f], slack);
    }
    return lanes;
}

/* Where the screen fails even from exact bounds, it is tried again only now and then. */
static DbLaneSet lanes_passing(const DbSolver *solver, size_t block, DbLaneSet lanes, vreal *work) {
    enum { RETRY_STEPS = 8 };
    const DbBoundsKind old = solver->limiter.bounds.kind[block];
    const bool worth_trying = old != DB_BOUNDS_NEEDED || solver->progress.steps % RETRY_STEPS == 0;
    if (worth_trying && lanes == db_mesh_lanes(&solver->layout.mesh, block) &&
        passes_screen(solver, block, lanes, work))
        return lanes;
    lanes = lanes_passing_in_full(solver, block, lanes, work);
    if (old == DB_BOUNDS_EXACT || old == DB_BOUNDS_NEEDED)
        solver->limiter.next_bounds.kind[block] = DB_BOUNDS_NEEDED;
    return lanes;
}

void db_judge(const DbSolver *solver, size_t block, vreal *work) {
    const DbLayout *layout = &solver->layout;
    const DbPhysics *physics = &layout->physics;
    const vreal *candidate = solver->next + block * solver->length;
    const DbLaneSet lanes = db_mesh_lanes(&layout->mesh, block);
    if (db_has_limiter(solver))
        db_bounds_fetch(solver, block);
    DbLocation room;
    const DbNodes nodes = {db_locate_next_block(solver, block, &room), layout->nodes.point,
                           (unsigned)layout->nodes.count, 0};
    vreal speed;
    DbLaneSet good = lanes & physics->kernels.survey(&physics->model, &nodes, layout->node_count,
                                                     candidate, &speed);

    if (db_has_limiter(solver)) {
        const DbSite *site = solver->limiter.sites.of[block];
        const DbLaneSet troubled = site ? site->troubled : 0;
        if (troubled)
            vcopy_lanes(1, troubled, site->speed, &speed);
        good = troubled | lanes_passing(solver, block, good & ~troubled, work);
    }

    solver->speed[block] = vselect(vmask_of(good), speed, vsplat(0));
    solver->failed[block] = lanes & ~good;
}

static void judge(const void *solver, size_t block, vreal *work) {
    db_judge(solver, block, work);
}

void db_judge_all(const DbSolver *solver) {
    db_team_run(&solver->team, DB_EQUAL_TASKS, solver->layout.mesh.blocks, judge, solver);
}
