#include "limiter/detector.h"

#include <float.h>

/* Bounds that hold no value, or every value. The latter are finite, so that a tolerance of 0 times
 * their distance is 0. */
static void reset_bounds(size_t fields, bool empty, vreal *bounds) {
    for (size_t f = 0; f < fields; f++) {
        bounds[f] = vsplat(empty ? HUGE_VAL : -DBL_MAX / 4);
        bounds[fields + f] = -bounds[f];
    }
}

void db_bound_by_nodes(const DbSolver *solver, size_t block) {
    const DbPhysics *physics = &solver->layout.physics;
    vreal *bounds = solver->limiter.bounds + block * 2 * physics->fields;
    reset_bounds(physics->fields, true, bounds);
    physics->kernels.bounds(&physics->model, solver->layout.node_count,
                            solver->next + block * solver->length,
                            solver->settings.tolerance.primitive, bounds);
}

void db_lift_bounds(const DbSolver *solver) {
    const size_t fields = solver->layout.physics.fields;
    for (size_t block = 0; block < solver->layout.mesh.held_blocks; block++)
        reset_bounds(fields, false, solver->limiter.bounds + block * 2 * fields);
}

size_t db_judge_work(const DbSolver *solver) {
    return db_has_limiter(solver) ? 3 * solver->subcell_length : 0;
}

typedef struct {
    vreal least, greatest;
} Range;

/* Widens the old range of one field of a block to that of its neighbourhood. */
static Range with_neighbours(const DbSolver *solver, size_t block, size_t f, Range range) {
    const size_t fields = solver->layout.physics.fields;
    const DbLinkRange links = db_links_around(&solver->galerkin.links, block);
    for (const DbLink *link = links.begin; link < links.end; link++) {
        const vreal *bounds = solver->limiter.bounds + link->block * 2 * fields;
        const double parity = solver->ghosts.parity[link->mirrors][f];
        const vreal a = parity * db_link_load(link, bounds + f);
        const vreal b = parity * db_link_load(link, bounds + fields + f);
        const vmask linked = vmask_of(link->lanes);
        range.least = vmin(range.least, vselect(linked, vmin(a, b), vsplat(HUGE_VAL)));
        range.greatest = vmax(range.greatest, vselect(linked, vmax(a, b), vsplat(-HUGE_VAL)));
    }
    return range;
}

DB_INLINE DbLaneSet lanes_within(DbTolerance tolerance, vreal scale, Range old, Range now) {
    const vreal smallest =
        vmax(old.least, -old.greatest); /* min |value|, or negative if that is 0 */
    const vreal slack =
        vmax(tolerance.floor * scale,
             vmax(tolerance.range * (old.greatest - old.least), tolerance.relative * smallest));
    return vmask_lanes((now.least >= old.least - slack) & (now.greatest <= old.greatest + slack));
}

/* Which of `lanes` obey the maximum principle. */
static DbLaneSet lanes_bounded(const DbSolver *solver, size_t block, DbLaneSet lanes,
                               const vreal *middle, const vreal *bounds) {
    const DbLayout *layout = &solver->layout;
    const size_t fields = layout->physics.fields;
    const DbTolerance tolerance = solver->settings.tolerance;
    const DbTolerance sure = {.floor = tolerance.floor, .range = tolerance.range};
    const vreal *old = solver->limiter.bounds + block * 2 * fields;
    vreal scale[DB_VARIABLES];
    layout->physics.kernels.natural_scales(&layout->physics.model, middle, tolerance.primitive,
                                           layout->mesh.finest, scale);
    for (size_t f = 0; tolerance.printed && f < fields; f++)
        scale[f] = vsplat(1);
    for (size_t f = 0; f < fields; f++) {
        const Range own = {old[f], old[fields + f]}, now = {bounds[f], bounds[fields + f]};
        /* A field that keeps near its own range passes whatever the neighbours hold. */
        if (lanes & ~lanes_within(sure, scale[f], own, now))
            lanes &= lanes_within(tolerance, scale[f], with_neighbours(solver, block, f, own), now);
    }
    return lanes;
}

/* The Riemann solver takes its speeds from the means over the faces. Where one is unphysical, the
 * speed of sound may be any size, and the step unstable. */
static DbLaneSet lanes_with_physical_faces(const DbSolver *solver, const vreal *candidate,
                                           vreal *work) {
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    vreal means[DB_SIDES * DB_VARIABLES];
    for (int axis = 0; axis < physics->dim; axis++)
        db_ader_face_means(ader, axis, candidate, physics->fields,
                           means + 2 * axis * physics->fields, work);
    return physics->kernels.admissible(&physics->model, 2 * (size_t)physics->dim, means);
}

/* Finds the bounds over a block's subcells, its middle subcell, and the lanes in which all are
 * physical. Subcells are made a few layers at a time, and never leave the nearest cache. */
static DbLaneSet inspect_subcells(const DbSolver *solver, size_t block, vreal *bounds,
                                  vreal *middle, vreal *work) {
    enum { MOST_BYTES = 16000 };
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    const DbSite *site = solver->limiter.sites.of[block];
    const size_t layers = (size_t)ader->basis.subcells, layer = solver->subcell_length / layers;
    const size_t together = db_larger(1, MOST_BYTES / (layer * sizeof(vreal)));
    const size_t centre = solver->layout.subcell_count / 2 * physics->fields;
    vreal *sliced = vtake(&work, layers * ader->face_length);
    vreal *subcells = vtake(&work, solver->subcell_length);
    db_operator_apply(&ader->basis.projection, &ader->along[physics->dim - 1],
                      solver->next + block * solver->length, sliced);

    DbLaneSet physical = DB_ALL_LANES;
    reset_bounds(physics->fields, true, bounds);
    for (size_t first = 0; first < layers; first += together) {
        const size_t count = layers - first < together ? layers - first : together;
        db_operator_apply_tensors(&ader->basis.projection, physics->dim - 1, (int)physics->fields,
                                  count, sliced + first * ader->face_length, subcells, work);
        DB_EACH_LANE(lane, site ? site->troubled : 0)
            vfill_lane(count * layer, site->next + lane * solver->subcell_length + first * layer,
                       subcells, lane);
        if (centre >= first * layer && centre < (first + count) * layer)
            vcopy(physics->fields, subcells + centre - first * layer, middle);
        physical &= physics->kernels.bounds(&physics->model, count * layer / physics->fields,
                                            subcells, solver->settings.tolerance.primitive, bounds);
    }
    return physical;
}

void db_judge(const DbSolver *solver, size_t block, vreal *work) {
    const DbLayout *layout = &solver->layout;
    const DbPhysics *physics = &layout->physics;
    const vreal *candidate = solver->next + block * solver->length;
    const DbLaneSet lanes = db_mesh_lanes(&layout->mesh, block);
    vreal speed;
    DbLaneSet good =
        lanes & physics->kernels.survey(&physics->model, layout->node_count, candidate, &speed);

    if (db_has_limiter(solver)) {
        const DbSite *site = solver->limiter.sites.of[block];
        const DbLaneSet troubled = site ? site->troubled : 0;
        vreal *bounds = solver->limiter.next_bounds + block * 2 * physics->fields;
        vreal middle[DB_VARIABLES];
        if (troubled)
            vcopy_lanes(1, troubled, site->speed, &speed);
        good &= ~troubled & inspect_subcells(solver, block, bounds, middle, work);
        if (!solver->settings.tolerance.printed)
            good &= lanes_with_physical_faces(solver, candidate, work);
        good = troubled | lanes_bounded(solver, block, good, middle, bounds);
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
