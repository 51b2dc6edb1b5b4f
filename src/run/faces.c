#include "run/faces.h"

#include "run/ghosts.h"
#include "run/locations.h"

size_t db_faces_work(const DbSolver *solver) {
    return 3 * db_trace_length(solver);
}

/* The faces on one side of a block, which lies at `where`. */
static DbFace face_on(const DbSolver *solver, size_t block, const DbLocation *where, int side,
                      DbLocation *room) {
    const DbAder *ader = &solver->galerkin.ader;
    const bool wall = solver->layout.mesh.boundary[side] == DB_WALL;
    int offset[3] = {0};
    offset[side / 2] = side % 2;
    return (DbFace){solver->settings.flux,
                    side / 2,
                    (int)ader->face_points,
                    ader->face_weight,
                    db_location_moved(where, offset, room),
                    wall ? solver->galerkin.links.edge[block][side] : 0};
}

/* The trace that faces a block's side, in place if one block holds it all, else in `spare`. */
static const vreal *facing_trace(const DbSolver *solver, size_t block, const DbLocation *where,
                                 int side, vreal *spare) {
    const DbGalerkin *galerkin = &solver->galerkin;
    const DbLinkRange links = db_links_across(&galerkin->links, block, side);
    const DbLaneSet edge = galerkin->links.edge[block][side];
    if (!edge && links.end - links.begin == 1 && links.begin->shift == 0)
        return db_trace_of(solver, links.begin->block, side ^ 1);
    db_links_fetch(links, galerkin->slots.of[DB_TRACE_ON + (side ^ 1)], db_trace_length(solver),
                   spare);
    if (edge)
        db_ghosts_fill(solver, block, where, side, db_trace_of(solver, block, side), spare);
    return spare;
}

/* What the Riemann problem on one side sends into a block, and out of it. */
static void solve_face(const DbStep *step, size_t block, int side, vreal *inward, vreal *outward,
                       vreal *work) {
    const DbSolver *solver = step->solver;
    const DbPhysics *physics = &solver->layout.physics;
    DbLocation cells, above;
    const DbLocation *where = db_locate_block(step, block, &cells);
    const DbFace face = face_on(solver, block, where, side, &above);
    const vreal *own = db_trace_of(solver, block, side);
    const vreal *other = facing_trace(solver, block, where, side, work);
    if (side % 2)
        physics->kernels.fluctuations(&physics->model, &face, own, other, inward, outward);
    else
        physics->kernels.fluctuations(&physics->model, &face, other, own, outward, inward);
}

static void solve_inward(const DbStep *step, size_t block, int side, vreal *inward, vreal *work) {
    solve_face(step, block, side, inward, work, work + step->solver->galerkin.ader.face_length);
}

void db_faces_solve(const DbStep *step, size_t block, int axis, vreal *work) {
    const DbSlots *slots = &step->solver->galerkin.slots;
    solve_face(step, block, 2 * axis, slots->of[DB_FLUCTUATIONS_ALONG + axis][block],
               slots->of[DB_POSTED_ALONG + axis][block], work);
}

/* Counts what enters the lanes on an edge: the cell's own flux, less its fluctuation. */
static void add_inflow(const DbStep *step, size_t block, int side, const vreal *fluctuation) {
    const DbSolver *solver = step->solver;
    const DbMesh *mesh = &solver->layout.mesh;
    const DbAder *ader = &solver->galerkin.ader;
    const size_t fields = solver->layout.physics.fields;
    const vmask on_edge = vmask_of(solver->galerkin.links.edge[block][side]);
    const vreal *flux = db_trace_of(solver, block, side) + ader->face_length;
    const double factor = step->dt * mesh->cell_volume / mesh->cell_size[side / 2];
    for (size_t f = 0; f < fields; f++) {
        vreal mean = vsplat(0);
        for (size_t k = f, point = 0; point < ader->face_points; point++, k += fields)
            mean += ader->face_weight[point] * ((side % 2 ? -flux[k] : flux[k]) - fluctuation[k]);
        solver->step_inflow[block * fields + f] += vselect(on_edge, factor * mean, vsplat(0));
    }
}

static void lift(const DbStep *step, size_t block, int axis, const vreal *both) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    DbLines lines = ader->along[axis];
    lines.column_stride = ader->face_length;
    db_operator_add(&ader->basis.lift, &lines, -step->dt / solver->layout.mesh.cell_size[axis],
                    both, solver->next + block * solver->length);
}

void db_faces_lift(const DbStep *step, size_t block, int axis, bool posted, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbGalerkin *galerkin = &solver->galerkin;
    const size_t length = galerkin->ader.face_length;
    const int low = 2 * axis, high = low + 1;
    vreal *both = galerkin->slots.of[DB_FLUCTUATIONS_ALONG + axis][block];
    if (posted)
        db_links_fetch(db_links_across(&galerkin->links, block, high),
                       galerkin->slots.of[DB_POSTED_ALONG + axis], length, both + length);
    else
        solve_inward(step, block, high, both + length, work);
    for (int side = low; side <= high; side++)
        if (galerkin->links.edge[block][side])
            add_inflow(step, block, side, both + side % 2 * length);
    lift(step, block, axis, both);
}

DbStatus db_expect_border(DbSolver *solver, size_t cell, int side, DbError *error) {
    DbLimiter *limiter = &solver->limiter;
    DB_TRY(db_sites_open(&limiter->sites, db_block_of(cell), error));
    DbSite *site = limiter->sites.of[db_block_of(cell)];
    site->inbox.lanes[side] |= db_lane_set_of(cell);
    if (db_mesh_owns(&solver->layout.mesh, cell))
        db_list_add_once(&limiter->changed, db_block_of(cell), &site->changed);
    return DB_OK;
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

/* The old fluctuation is taken back by subtraction. That is safe: had it been wild, the cell would
 * have failed, and its candidate would not count. */
void db_faces_amend(const DbStep *step, size_t block, const DbInbox *inbox, vreal *work) {
    const DbSolver *solver = step->solver;
    const size_t length = solver->galerkin.ader.face_length;
    vreal *both = vtake(&work, 2 * length), *old = vtake(&work, length);
    for (int side = 0; side < 2 * solver->layout.mesh.dim; side++) {
        vreal *change = both + side % 2 * length;
        const vmask posted = vmask_of(inbox->lanes[side]);
        if (inbox->lanes[side]) {
            DbLocation cells, above;
            const DbFace face =
                face_on(solver, block, db_locate_block(step, block, &cells), side, &above);
            solve_inward(step, block, side, old, work);
            fluctuation_from_border(&solver->layout.physics, &face, side % 2,
                                    db_trace_of(solver, block, side),
                                    inbox->borders + side * DB_BORDER_PARTS * length, change);
        }
        for (size_t k = 0; k < length; k++)
            change[k] = vselect(posted, change[k] - old[k], vsplat(0));
        if (side % 2 && inbox->lanes[side - 1] | inbox->lanes[side])
            lift(step, block, side / 2, both);
    }
}
