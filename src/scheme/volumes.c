/* A cell changes by −Δt (products + Σ (F_high − F_low + the fluctuations from both faces)/Δx).
 * Cells are visited in order, and each face is done as soon as the cell on its high side is known.
 */
#include "scheme/volumes.h"

#include "scheme/reconstruction.h"
#include "scheme/scaling.h"

size_t db_volumes_face_length(const DbVolumes *volumes, int axis) {
    return db_box_count(db_box_face(volumes->box, axis)) * volumes->physics->fields;
}

static DbBox grown(const DbVolumes *volumes, int ghosts) {
    return db_box_grown(volumes->box, volumes->physics->dim, ghosts);
}

static size_t marks_length(const DbVolumes *volumes) {
    return db_box_count(grown(volumes, DB_MARK_GHOSTS)) * sizeof(DbLaneSet) / sizeof(vreal) + 1;
}

/* High traces wait for the next cell along their axis: one along x, a row along y, a plane along z.
 * Behind each is room for the fluctuation from its cell's low face. */
static size_t waiting_length(const DbVolumes *volumes, int axis) {
    return db_box_stride(grown(volumes, 1), axis) * 3 * volumes->physics->fields;
}

DbStatus db_volumes_init(DbVolumes *volumes, const DbPhysics *physics,
                         const DbVolumesSettings *settings, DbBox box, const double cell_size[3],
                         DbError *error) {
    volumes->physics = physics;
    volumes->settings = *settings;
    memcpy(volumes->cell_size, cell_size, sizeof volumes->cell_size);
    if (settings->weno) {
        DB_TRY(db_ader_init(&volumes->ader, physics, &settings->ader, cell_size, error));
        DB_TRY(
            db_weno_init(&volumes->from_averages, settings->ader.degree, DB_FROM_AVERAGES, error));
        DB_TRY(db_weno_init(&volumes->from_centres, settings->ader.degree, DB_FROM_CENTRES, error));
    }
    db_volumes_reshape(volumes, box);
    return DB_OK;
}

void db_volumes_reshape(DbVolumes *volumes, DbBox box) {
    const DbPhysics *physics = volumes->physics;
    volumes->box = box;
    volumes->work = db_reconstruction_plan(volumes);
    volumes->work +=
        2 * volumes->sweep_length + (1 + DB_FALL_BACKS) * marks_length(volumes) +
        (db_box_count(grown(volumes, volumes->ghosts)) + db_box_count(box)) * physics->fields;
    for (int axis = 0; axis < physics->dim; axis++)
        volumes->work += 2 * DB_BORDER_PARTS * db_volumes_face_length(volumes, axis) +
                         waiting_length(volumes, axis);
}

DbPatch db_volumes_patch(const DbVolumes *volumes, bool with_marks, vreal *work) {
    const size_t fields = volumes->physics->fields;
    DbPatch patch = {0};
    patch.averages = vtake(&work, db_box_count(grown(volumes, volumes->ghosts)) * fields);
    patch.updated = vtake(&work, db_box_count(volumes->box) * fields);
    for (int side = 0; side < 2 * volumes->physics->dim; side++)
        patch.border[side] =
            vtake(&work, DB_BORDER_PARTS * db_volumes_face_length(volumes, side / 2));
    for (int kind = 0; with_marks && kind < DB_FALL_BACKS; kind++) {
        vclear(marks_length(volumes), work);
        patch.marks[kind] = (DbLaneSet *)vtake(&work, marks_length(volumes));
    }
    if (volumes->settings.alpha_bound > 0)
        patch.scaled = (DbLaneSet *)vtake(&work, marks_length(volumes));
    patch.work = work;
    return patch;
}

typedef struct {
    vreal traces[DB_SIDES * 2 * DB_MOST_VARIABLES], products[DB_MOST_VARIABLES];
    DbLaneSet scaled;
} Cell;

/* Scales a cell towards the constant one. What leaves through a face takes the average the other
 * way, so α1 on a face may be no further from the average than the nearer bound is. */
static DbLaneSet scale_cell(const DbVolumes *volumes, const vreal *average, const DbLocation *where,
                            Cell *cell) {
    const DbPhysics *physics = volumes->physics;
    const size_t length = 4 * physics->dim * physics->fields;
    const vreal alpha = average[physics->alpha];
    vreal reach = vsplat(0);
    for (size_t k = physics->alpha; k < length; k += 2 * physics->fields)
        reach = vmax(reach, vabs(cell->traces[k] - alpha));
    const vreal theta = db_scaling_factor(volumes->settings.alpha_bound, alpha, reach, reach);
    const DbLaneSet scaled = vmask_lanes(theta < 1);
    if (scaled) {
        Cell constant;
        db_constant_cell(volumes, average, where, constant.traces, constant.products);
        db_scale_about(length, constant.traces, theta, cell->traces);
        db_scale_about(physics->fields, constant.products, theta, cell->products);
    }
    return scaled;
}

/* The lanes in which a cell is marked, or beside a marked one. */
static DbLaneSet marked_lanes(const DbVolumes *volumes, const DbLaneSet *marks, const int at[3]) {
    if (!marks)
        return 0;
    const int dim = volumes->physics->dim;
    const DbBox box = grown(volumes, DB_MARK_GHOSTS);
    const DbLaneSet *mark = marks + db_box_shifted_index(box, at, dim, DB_MARK_GHOSTS - 1);
    DbLaneSet lanes = *mark;
    for (int axis = 0; axis < dim; axis++)
        lanes |= *(mark - db_box_stride(box, axis)) | *(mark + db_box_stride(box, axis));
    return lanes;
}

/* The lanes in which a cell must be constant: by the marks, or as it is unphysical on a face. */
static DbLaneSet constant_lanes(const DbVolumes *volumes, const DbPatch *patch, const int at[3],
                                const Cell *cell) {
    const DbPhysics *physics = volumes->physics;
    DbLaneSet lanes = marked_lanes(volumes, patch->marks[DB_TO_FIRST_ORDER], at);
    for (int side = 0; side < 2 * physics->dim; side++)
        lanes |= ~physics->kernels.admissible(&physics->model, 1,
                                              cell->traces + 2 * side * physics->fields);
    return lanes & patch->lanes;
}

static void replace_lanes(const DbPhysics *physics, DbLaneSet lanes, const Cell *by, Cell *cell) {
    vcopy_lanes(4 * physics->dim * physics->fields, lanes, by->traces, cell->traces);
    vcopy_lanes(physics->fields, lanes, by->products, cell->products);
}

/* Cell `at` of the patch with one ring of ghosts. */
static void make_cell(const DbVolumes *volumes, double dt, const DbPatch *patch,
                      const DbCellData *shared, const int at[3], const DbLocation *where,
                      const vreal *average, Cell *cell, vreal *work) {
    const DbPhysics *physics = volumes->physics;
    db_reconstruct_cell(volumes, dt, shared, at, where, cell->traces, cell->products, work);
    const DbLaneSet to_tvd = marked_lanes(volumes, patch->marks[DB_TO_TVD], at);
    if (to_tvd) {
        Cell linear;
        db_linear_cell(volumes, dt, average, where, linear.traces, linear.products);
        replace_lanes(physics, to_tvd, &linear, cell);
    }
    cell->scaled = patch->scaled ? scale_cell(volumes, average, where, cell) : 0;

    const DbLaneSet lanes = constant_lanes(volumes, patch, at, cell);
    if (lanes) {
        Cell constant;
        db_constant_cell(volumes, average, where, constant.traces, constant.products);
        replace_lanes(physics, lanes, &constant, cell);
    }
}

static void update_from_within(const DbVolumes *volumes, double dt, const vreal *average,
                               const Cell *cell, vreal *updated) {
    const size_t fields = volumes->physics->fields;
    for (size_t f = 0; f < fields; f++) {
        vreal minus_rate = cell->products[f];
        for (int axis = 0; axis < volumes->physics->dim; axis++) {
            const vreal *low_flux = cell->traces + (4 * axis + 1) * fields;
            minus_rate += (low_flux[2 * fields + f] - low_flux[f]) * (1 / volumes->cell_size[axis]);
        }
        updated[f] = average[f] - dt * minus_rate;
    }
}

/* Hands a fluctuation to a cell beside a face: an update within the patch, the border outside it.
 */
static void receive(const DbVolumes *volumes, double dt, const DbPatch *patch, int axis,
                    const int at[3], const vreal *trace, const vreal *fluctuation) {
    const size_t fields = volumes->physics->fields;
    const bool below = at[axis] < 0, above = at[axis] == volumes->box.extent[axis];
    if (!below && !above) {
        vreal *updated = patch->updated + db_box_index(volumes->box, at) * fields;
        const double ratio = dt / volumes->cell_size[axis];
        for (size_t f = 0; f < fields; f++)
            updated[f] -= ratio * fluctuation[f];
        return;
    }
    const size_t length = db_volumes_face_length(volumes, axis);
    vreal *border =
        patch->border[2 * axis + above] + db_box_face_index(volumes->box, axis, at) * fields;
    vcopy(fields, trace, border + DB_BORDER_STATE * length);
    vcopy(fields, trace + fields, border + DB_BORDER_FLUX * length);
    vcopy(fields, fluctuation, border + DB_BORDER_FLUCTUATION * length);
}

/* The low face of cell `at`, counted without ghosts. For symmetry, a cell takes the fluctuations
 * from its two faces as one sum, and the first waits behind `left`. */
static void cross_face(const DbVolumes *volumes, double dt, const DbPatch *patch, int axis,
                       const int at[3], const DbLocation *where, vreal *left, vreal *right) {
    const DbPhysics *physics = volumes->physics;
    const bool high = at[axis] == volumes->box.extent[axis];
    const DbLaneSet walls = high || at[axis] == 0 ? patch->walls[2 * axis + high] : 0;
    if (walls)
        db_reflect_trace(physics->fields, 1, patch->parity[axis], walls, high ? left : right,
                         high ? right : left);
    const DbFace face = {volumes->settings.flux, axis, 1, (const double[]){1}, where, walls};
    vreal to_left[DB_MOST_VARIABLES], to_right[DB_MOST_VARIABLES];
    physics->kernels.fluctuations(&physics->model, &face, left, right, to_left, to_right);
    int before[3] = {at[0], at[1], at[2]};
    before[axis]--;
    vreal *waiting = left + 2 * physics->fields;
    if (physics->symmetric && at[axis] > 0)
        for (size_t f = 0; f < physics->fields; f++)
            to_left[f] += waiting[f];
    receive(volumes, dt, patch, axis, before, left, to_left);
    if (physics->symmetric && !high)
        vcopy(physics->fields, to_right, waiting);
    else
        receive(volumes, dt, patch, axis, at, right, to_right);
}

/* What even first order leaves unphysical may still be saved by its volume fraction. */
static void relax_marked(const DbVolumes *volumes, const DbPatch *patch) {
    const DbPhysics *physics = volumes->physics;
    const DbBox marked = grown(volumes, DB_MARK_GHOSTS), whole = grown(volumes, volumes->ghosts);
    DB_EACH_POINT(at, volumes->box) {
        const DbLaneSet marks =
            patch->marks[DB_TO_FIRST_ORDER]
                        [db_box_shifted_index(marked, at, physics->dim, DB_MARK_GHOSTS)];
        const size_t old = db_box_shifted_index(whole, at, physics->dim, volumes->ghosts);
        vreal *updated = patch->updated + db_box_index(volumes->box, at) * physics->fields;
        const DbLaneSet unphysical =
            marks ? marks & ~physics->kernels.admissible(&physics->model, 1, updated) : 0;
        DB_EACH_LANE(lane, unphysical) {
            double before[DB_MOST_VARIABLES], q[DB_MOST_VARIABLES];
            db_physics_load(physics, patch->averages + old * physics->fields, lane, before);
            db_physics_load(physics, updated, lane, q);
            db_model_relax(&physics->model, before, q);
            db_physics_store(physics, q, lane, updated);
        }
    }
}

void db_volumes_step(const DbVolumes *volumes, double dt, const DbPatch *patch) {
    const DbPhysics *physics = volumes->physics;
    const int dim = physics->dim;
    const size_t fields = physics->fields, trace_length = 2 * fields;
    const DbBox ringed = grown(volumes, 1), whole = grown(volumes, volumes->ghosts);
    vreal *work = patch->work, *waiting[3];
    for (int axis = 0; axis < dim; axis++)
        waiting[axis] = vtake(&work, waiting_length(volumes, axis));
    const DbCellData shared =
        db_reconstruct_patch(volumes, patch->averages, vtake(&work, 2 * volumes->sweep_length));

    DB_EACH_POINT(at, ringed) {
        int inner[3] = {0}, outside = 0, outside_along = 0;
        for (int axis = 0; axis < dim; axis++) {
            inner[axis] = at[axis] - 1;
            if (inner[axis] < 0 || inner[axis] == volumes->box.extent[axis]) {
                outside++;
                outside_along = axis;
            }
        }
        if (outside > 1) /* shares no face with the patch */
            continue;

        Cell cell;
        DbLocation room;
        const DbLocation *where = db_location_moved(patch->where, inner, &room);
        const vreal *average =
            patch->averages + db_box_shifted_index(whole, at, dim, volumes->ghosts - 1) * fields;
        make_cell(volumes, dt, patch, &shared, at, where, average, &cell, work);
        if (!outside)
            update_from_within(volumes, dt, average, &cell,
                               patch->updated + db_box_index(volumes->box, inner) * fields);
        if (!outside && patch->scaled)
            patch->scaled[db_box_index(volumes->box, inner)] = cell.scaled;

        size_t place = 0;
        for (int axis = 0; axis < dim; place += at[axis] * db_box_stride(ringed, axis), axis++) {
            if (outside && axis != outside_along)
                continue;
            vreal *low = cell.traces + 2 * axis * trace_length;
            vreal *slot = waiting[axis] + place * (trace_length + fields);
            if (at[axis] > 0)
                cross_face(volumes, dt, patch, axis, inner, where, slot, low);
            vcopy(trace_length, low + trace_length, slot);
        }
    }
    if (patch->marks[DB_TO_FIRST_ORDER])
        relax_marked(volumes, patch);
}

void db_volumes_add_inflow(const DbVolumes *volumes, double dt, const DbPatch *patch, int lane,
                           int side, size_t face, double *inflow) {
    const size_t fields = volumes->physics->fields;
    const size_t length = db_volumes_face_length(volumes, side / 2);
    const vreal *flux = patch->border[side] + DB_BORDER_FLUX * length + face * fields;
    const vreal *fluctuation = patch->border[side] + DB_BORDER_FLUCTUATION * length + face * fields;
    double factor = dt;
    for (int axis = 0; axis < volumes->physics->dim; axis++)
        factor *= axis == side / 2 ? 1 : volumes->cell_size[axis];
    for (size_t f = 0; f < fields; f++)
        inflow[f] += factor * ((side % 2 ? -flux[f][lane] : flux[f][lane]) + fluctuation[f][lane]);
}
