#include "limiter/bounds.h"

#include <float.h>
#include <stdlib.h>

static size_t ranges_per_field(const DbSolver *solver) {
    return solver->settings.tolerance.primitive ? 2 : 3;
}

size_t db_bounds_bytes_per_block(const DbSolver *solver) {
    return ranges_per_field(solver) * solver->layout.physics.fields * sizeof(DbRange) +
           sizeof(DbBoundsKind);
}

bool db_bounds_allocate(const DbSolver *solver, DbBounds *bounds) {
    const size_t blocks = solver->layout.mesh.held_blocks, each = ranges_per_field(solver);
    const size_t length = blocks * solver->layout.physics.fields;
    bounds->kind = calloc(blocks, sizeof *bounds->kind);
    bounds->inner = (DbRange *)db_vreals_new(2 * each * length);
    if (!bounds->kind || !bounds->inner)
        return false;
    bounds->outer = bounds->inner + length;
    bounds->primitive = bounds->inner + (each - 1) * length;
    return true;
}

void db_bounds_free(DbBounds *bounds) {
    db_vreals_free((vreal *)bounds->inner);
    free(bounds->kind);
}

/* One block's part. */
static DbBounds bounds_at(const DbSolver *solver, const DbBounds *all, size_t block) {
    const size_t first = block * solver->layout.physics.fields;
    return (DbBounds){all->kind + block, all->inner + first, all->outer + first,
                      all->primitive + first};
}

void db_bounds_fetch(const DbSolver *solver, size_t block) {
    const DbBounds both[] = {bounds_at(solver, &solver->limiter.bounds, block),
                             bounds_at(solver, &solver->limiter.next_bounds, block)};
    const size_t bytes = solver->layout.physics.fields * sizeof(DbRange);
    for (const DbBounds *bounds = both; bounds < both + 2; bounds++)
        for (size_t at = 0; at < bytes; at += DB_CACHE_LINE) {
            __builtin_prefetch((const char *)bounds->inner + at);
            __builtin_prefetch((const char *)bounds->outer + at);
            __builtin_prefetch((const char *)bounds->primitive + at);
        }
}

static void empty(const DbSolver *solver, DbBounds bounds) {
    for (size_t f = 0; f < solver->layout.physics.fields; f++)
        bounds.outer[f] = bounds.primitive[f] = range_empty();
}

/* Widens the outer ranges to hold some states, and tells in which lanes all are physical. */
static DbLaneSet include(const DbSolver *solver, size_t count, const vreal *q, DbBounds bounds) {
    const DbPhysics *physics = &solver->layout.physics;
    return physics->kernels.bounds(&physics->model, count, q, bounds.primitive,
                                   solver->settings.tolerance.primitive ? NULL : bounds.outer);
}

static void make_tight(const DbSolver *solver, DbBounds bounds, DbBoundsKind kind) {
    memcpy(bounds.inner, bounds.outer, solver->layout.physics.fields * sizeof(DbRange));
    *bounds.kind = kind;
}

void db_bound_by_nodes(const DbSolver *solver, size_t block) {
    const DbBounds bounds = bounds_at(solver, &solver->limiter.bounds, block);
    empty(solver, bounds);
    include(solver, solver->layout.node_count, solver->next + block * solver->length, bounds);
    make_tight(solver, bounds, DB_BOUNDS_GIVEN);
}

/* They are finite, so that a tolerance of 0 times their distance is 0. */
void db_lift_bounds(const DbSolver *solver) {
    for (size_t block = 0; block < solver->layout.mesh.held_blocks; block++) {
        const DbBounds bounds = bounds_at(solver, &solver->limiter.bounds, block);
        for (size_t f = 0; f < solver->layout.physics.fields; f++)
            bounds.outer[f] = (DbRange){vsplat(-DBL_MAX / 4), vsplat(DBL_MAX / 4)};
        make_tight(solver, bounds, DB_BOUNDS_GIVEN);
    }
}

size_t db_bounds_work(const DbSolver *solver) {
    return 3 * solver->subcell_length;
}

/* A pass over the subcells of a block, in their order. */
typedef struct {
    const DbSolver *solver;
    const DbSite *site; /* if given, its troubled lanes have subcells of their own */
    DbBounds bounds;
    vreal *middle;
    size_t done; /* subcells */
    DbLaneSet physical;
} Inspection;

static void inspect_run(Inspection *pass, size_t count, vreal *subcells) {
    const DbLayout *layout = &pass->solver->layout;
    const size_t fields = layout->physics.fields, centre = layout->subcell_count / 2;
    const DbSite *site = pass->site;
    DB_EACH_LANE(lane, site ? site->troubled : 0)
        vfill_lane(count * fields,
                   site->next + (lane * layout->subcell_count + pass->done) * fields, subcells,
                   lane);
    if (centre >= pass->done && centre < pass->done + count)
        vcopy(fields, subcells + (centre - pass->done) * fields, pass->middle);
    pass->physical &= include(pass->solver, count, subcells, pass->bounds);
    pass->done += count;
}

/* Projects `count` tensors along `axis` and then the lower ones. Their slices go on a few at a
 * time, so that subcells never leave the nearest cache. */
// NOLINTNEXTLINE(misc-no-recursion): once for each axis
static void inspect_along(Inspection *pass, int axis, size_t count, const vreal *in, vreal *work) {
    enum { MOST_BYTES = 13000 };
    const DbOperator *projection = &pass->solver->galerkin.ader.basis.projection;
    const size_t fields = pass->solver->layout.physics.fields;
    const size_t slices = count * (size_t)projection->rows;
    const DbLines lines = {.outer = count, .inner = db_power(projection->columns, axis) * fields};
    vreal *out = vtake(&work, slices * lines.inner);
    db_operator_apply(projection, &lines, in, out);
    if (axis == 0) {
        inspect_run(pass, slices, out);
        return;
    }
    const size_t in_all = db_power(projection->rows, pass->solver->layout.mesh.dim - axis);
    const size_t bytes = pass->solver->subcell_length * sizeof(vreal);
    const size_t together = db_larger(1, MOST_BYTES * in_all / bytes);
    for (size_t first = 0; first < slices; first += together)
        inspect_along(pass, axis - 1, slices - first < together ? slices - first : together,
                      out + first * lines.inner, work);
}

/* Finds the outer ranges over the subcells of a polynomial. */
static DbLaneSet inspect_subcells(const DbSolver *solver, const vreal *nodes, const DbSite *site,
                                  DbBounds bounds, vreal *middle, vreal *work) {
    Inspection pass = {solver, site, bounds, middle, .physical = DB_ALL_LANES};
    empty(solver, bounds);
    inspect_along(&pass, solver->layout.mesh.dim - 1, 1, nodes, work);
    return pass.physical;
}

/* The Riemann solver takes its speeds from the means over the faces. Where one is unphysical, the
 * speed of sound may be any size, and the step unstable. They join the primitive ranges, so that
 * what is later shown of those holds for them too. */
static DbLaneSet inspect_faces(const DbSolver *solver, const vreal *nodes, DbBounds bounds,
                               vreal *work) {
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    vreal means[DB_SIDES * DB_MOST_VARIABLES];
    for (int axis = 0; axis < physics->dim; axis++)
        db_ader_face_means(ader, axis, nodes, physics->fields, means + 2 * axis * physics->fields,
                           work);
    return physics->kernels.bounds(&physics->model, 2 * (size_t)physics->dim, means,
                                   bounds.primitive, NULL);
}

DbLaneSet db_bounds_find(const DbSolver *solver, size_t block, vreal *middle, vreal *work) {
    const DbBounds bounds = bounds_at(solver, &solver->limiter.next_bounds, block);
    const vreal *nodes = solver->next + block * solver->length;
    const DbLaneSet physical =
        inspect_subcells(solver, nodes, solver->limiter.sites.of[block], bounds, middle, work);
    make_tight(solver, bounds, DB_BOUNDS_EXACT);
    return solver->settings.tolerance.printed
               ? physical
               : physical & inspect_faces(solver, nodes, bounds, work);
}

/* Another rank could not make loose bounds exact, for it lacks the state. */
static bool borders_on_halo(const DbSolver *solver, size_t block) {
    const DbMesh *mesh = &solver->layout.mesh;
    if (mesh->held_blocks == mesh->blocks)
        return false;
    const DbLinkRange links = db_links_around(&solver->galerkin.links, block);
    for (const DbLink *link = links.begin; link < links.end; link++)
        if (link->block >= mesh->blocks)
            return true;
    return false;
}

bool db_bounds_carry(const DbSolver *solver, size_t block, DbRange *change) {
    const DbPhysics *physics = &solver->layout.physics;
    const DbBounds old = bounds_at(solver, &solver->limiter.bounds, block);
    const DbBounds next = bounds_at(solver, &solver->limiter.next_bounds, block);
    const DbSite *site = solver->limiter.sites.of[block];
    const bool polynomial = !site || !(site->was_troubled | site->troubled);
    if (*old.kind == DB_BOUNDS_GIVEN || !polynomial || borders_on_halo(solver, block))
        return false;

    const DbBasis *basis = &solver->galerkin.ader.basis;
    double norm = 1; /* of a subcell's weights */
    for (int axis = 0; axis < physics->dim; axis++)
        norm *= basis->projection_norm;
    const DbChange step = {.nodes = solver->layout.node_count,
                           .before = solver->state + block * solver->length,
                           .after = solver->next + block * solver->length,
                           .norm = norm > basis->trace_norm ? norm : basis->trace_norm,
                           .conserved_norm = norm};
    const bool primitive = solver->settings.tolerance.primitive;
    DbRange spare[DB_MOST_VARIABLES], *dv = primitive ? change : spare;
    if (db_mesh_lanes(&solver->layout.mesh, block) &
        ~physics->kernels.changes(&physics->model, &step, old.primitive, dv,
                                  primitive ? NULL : change))
        return false;
    for (size_t f = 0; f < physics->fields; f++) {
        next.primitive[f] = range_sum(old.primitive[f], dv[f]);
        next.outer[f] = range_sum(old.outer[f], change[f]);
        next.inner[f] = (DbRange){old.inner[f].least + change[f].greatest,
                                  old.inner[f].greatest + change[f].least};
    }
    *next.kind = DB_BOUNDS_LOOSE;
    return true;
}

/* Joins a neighbour's range of field f, as the link's lanes see it. */
DB_INLINE DbRange join(const DbSolver *solver, DbRange range, const DbLink *link,
                       const DbRange *linked, size_t f) {
    DbRange seen = {db_link_load(link, &linked[f].least), db_link_load(link, &linked[f].greatest)};
    if (link->mirrors && solver->ghosts.parity[link->mirrors][f] < 0)
        seen = range_negated(seen);
    const vmask lanes = vmask_of(link->lanes);
    return (DbRange){vselect(lanes, vmin(range.least, seen.least), range.least),
                     vselect(lanes, vmax(range.greatest, seen.greatest), range.greatest)};
}

DbRange db_bounds_inner_around(const DbSolver *solver, size_t block, size_t f) {
    const size_t fields = solver->layout.physics.fields;
    const DbRange *inner = solver->limiter.bounds.inner;
    const DbLinkRange links = db_links_around(&solver->galerkin.links, block);
    DbRange range = inner[block * fields + f];
    for (const DbLink *link = links.begin; link < links.end; link++)
        range = join(solver, range, link, inner + link->block * fields, f);
    return range;
}

/* A block's exact old bounds. If they must be found, they are not stored: other threads read. */
static const DbRange *exact_bounds(const DbSolver *solver, size_t block, DbRange *spare,
                                   vreal *work) {
    const DbBounds old = bounds_at(solver, &solver->limiter.bounds, block);
    if (*old.kind != DB_BOUNDS_LOOSE)
        return old.inner;
    const DbBounds found = {
        .outer = spare,
        .primitive = spare + (solver->settings.tolerance.primitive ? 0 : DB_MOST_VARIABLES)};
    vreal middle[DB_MOST_VARIABLES];
    inspect_subcells(solver, solver->state + block * solver->length, NULL, found, middle, work);
    return spare;
}

static void join_block(const DbSolver *solver, DbLinkRange links, size_t block,
                       const DbRange *bounds, DbRange *around) {
    for (const DbLink *link = links.begin; link < links.end; link++)
        for (size_t f = 0; link->block == block && f < solver->layout.physics.fields; f++)
            around[f] = join(solver, around[f], link, bounds, f);
}

static bool any_reaches(DbLinkRange links, size_t block, DbLaneSet lanes) {
    for (const DbLink *link = links.begin; link < links.end; link++)
        if (link->block == block && link->lanes & lanes)
            return true;
    return false;
}

void db_bounds_exact_around(const DbSolver *solver, size_t block, DbLaneSet lanes, DbRange *around,
                            vreal *work) {
    const DbLinkRange links = db_links_around(&solver->galerkin.links, block);
    DbRange spare[2 * DB_MOST_VARIABLES + 1] = {0}; /* a shifted load may pass either end */
    const DbRange *own = exact_bounds(solver, block, spare + 1, work);
    memcpy(around, own, solver->layout.physics.fields * sizeof *own);
    join_block(solver, links, block, own, around);
    for (const DbLink *link = links.begin; link < links.end; link++)
        if (link->block != block && link->lanes & lanes &&
            !any_reaches((DbLinkRange){links.begin, link}, link->block, lanes))
            join_block(solver, links, link->block,
                       exact_bounds(solver, link->block, spare + 1, work), around);
}
