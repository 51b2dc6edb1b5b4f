#include "scheme/reconstruction.h"

/* What a WENO pass along `axis` makes of its input. */
static DbCellData shape_after(DbCellData in, int degree, int axis, bool centre_only) {
    in.box.extent[axis] -= 2 * degree;
    in.length *= centre_only ? 1 : (size_t)degree + 1;
    return in;
}

static size_t total_length(DbCellData cells) {
    return db_box_count(cells.box) * cells.length;
}

static DbCellData with_ghosts(const DbVolumes *volumes, int ghosts, const vreal *data) {
    const DbPhysics *physics = volumes->physics;
    return (DbCellData){data, db_box_grown(volumes->box, physics->dim, ghosts), physics->fields};
}

size_t db_reconstruction_plan(DbVolumes *volumes) {
    const bool weno = volumes->settings.weno;
    const int degree = weno ? volumes->settings.ader.degree : 1;
    volumes->ghosts = 1 + degree * (weno && volumes->ader.primitive ? 2 : 1);
    volumes->sweep_length = total_length(with_ghosts(volumes, volumes->ghosts, NULL));
    if (!weno)
        return 0;
    DbCellData cells = with_ghosts(volumes, 1 + degree, NULL);
    for (int axis = 0; axis < volumes->physics->dim - 1; axis++) {
        cells = shape_after(cells, degree, axis, false);
        volumes->sweep_length = db_larger(volumes->sweep_length, total_length(cells));
    }
    return 3 * volumes->ader.length + volumes->ader.work;
}

static void weno_at(const DbWeno *weno, bool centre_only, const DbCellData *in, int axis,
                    const int at[3], vreal *out) {
    const size_t stride = db_box_stride(in->box, axis) * in->length;
    const vreal *centre = in->data + db_box_index(in->box, at) * in->length + weno->degree * stride;
    db_weno_apply(weno, centre_only, in->length, centre, stride, out);
}

/* The half of `work` that `in` does not occupy. */
static vreal *other_half(const DbVolumes *volumes, const DbCellData *in, vreal *work) {
    return in->data == work ? work + volumes->sweep_length : work;
}

static DbCellData sweep(const DbVolumes *volumes, const DbWeno *weno, bool centre_only,
                        DbCellData in, int axis, vreal *work) {
    DbCellData out = shape_after(in, weno->degree, axis, centre_only);
    vreal *next = other_half(volumes, &in, work);
    out.data = next;
    DB_EACH_POINT(at, out.box)
        weno_at(weno, centre_only, &in, axis, at, vtake(&next, out.length));
    return out;
}

/* Primitive values at the centres. Where the reconstruction is unphysical, the average stands in.
 */
static DbCellData primitive_centres(const DbVolumes *volumes, DbCellData averages, vreal *work) {
    const DbPhysics *physics = volumes->physics;
    DbCellData centres = averages;
    for (int axis = 0; axis < physics->dim; axis++)
        centres = sweep(volumes, &volumes->from_averages, true, centres, axis, work);

    vreal *primitive = other_half(volumes, &centres, work), *next = primitive;
    const vreal *q = centres.data;
    DB_EACH_POINT(at, centres.box) {
        vreal *v = vtake(&next, physics->fields);
        const DbLaneSet unphysical =
            DB_ALL_LANES & ~physics->kernels.admissible(&physics->model, 1, q);
        physics->kernels.to_primitive(&physics->model, 1, q, v);
        q += physics->fields;
        if (unphysical) {
            const size_t cell =
                db_box_shifted_index(averages.box, at, physics->dim, volumes->from_averages.degree);
            vreal fallback[DB_MOST_VARIABLES];
            physics->kernels.to_primitive(&physics->model, 1,
                                          averages.data + cell * physics->fields, fallback);
            vcopy_lanes(physics->fields, unphysical, fallback, v);
        }
    }
    centres.data = primitive;
    return centres;
}

static const DbWeno *final_weno(const DbVolumes *volumes) {
    return volumes->ader.primitive ? &volumes->from_centres : &volumes->from_averages;
}

DbCellData db_reconstruct_patch(const DbVolumes *volumes, const vreal *averages, vreal *work) {
    const DbPhysics *physics = volumes->physics;
    DbCellData cells = with_ghosts(volumes, volumes->ghosts, averages);
    if (!volumes->settings.weno) {
        physics->kernels.to_primitive(&physics->model, db_box_count(cells.box), averages, work);
        cells.data = work;
        return cells;
    }
    if (volumes->ader.primitive)
        cells = primitive_centres(volumes, cells, work);
    /* The last pass is left to each cell, which uses it at once. */
    for (int axis = 0; axis < physics->dim - 1; axis++)
        cells = sweep(volumes, final_weno(volumes), false, cells, axis, work);
    return cells;
}

static void source_midway(const DbVolumes *volumes, const DbLocation *where, vreal *of_q,
                          vreal *of_v) {
    db_forcing_sample(where, volumes->physics, (const double[]){0.5, 0.5, 0.5}, 0.5, of_q, of_v);
}

void db_constant_cell(const DbVolumes *volumes, const vreal *average, const DbLocation *where,
                      vreal *traces, vreal *products) {
    const DbPhysics *physics = volumes->physics;
    physics->kernels.constant_traces(&physics->model, where, average, traces, products);
    if (!db_is_forced(where))
        return;
    vreal of_q[DB_MOST_VARIABLES], of_v[DB_MOST_VARIABLES];
    source_midway(volumes, where, of_q, of_v);
    for (size_t f = 0; f < physics->fields; f++)
        products[f] -= of_q[f];
}

/* The neighbours' primitive states are at v ± stride[axis]. */
static void muscl_hancock(const DbVolumes *volumes, double dt, const vreal *v,
                          const size_t stride[3], const DbLocation *where, vreal *traces,
                          vreal *products) {
    const DbPhysics *physics = volumes->physics;
    vreal of_q[DB_MOST_VARIABLES], of_v[DB_MOST_VARIABLES];
    const bool forced = db_is_forced(where);
    if (forced)
        source_midway(volumes, where, of_q, of_v);
    physics->kernels.muscl_traces(&physics->model, where, volumes->settings.slope, v, stride,
                                  volumes->cell_size, dt, forced ? of_v : NULL, traces, products);
    for (size_t f = 0; forced && f < physics->fields; f++)
        products[f] -= of_q[f];
}

static void muscl_cell(const DbVolumes *volumes, double dt, const DbCellData *primitive,
                       const int at[3], const DbLocation *where, vreal *traces, vreal *products) {
    const DbPhysics *physics = volumes->physics;
    const size_t cell = db_box_shifted_index(primitive->box, at, physics->dim, 1);
    size_t stride[3];
    for (int axis = 0; axis < 3; axis++)
        stride[axis] = db_box_stride(primitive->box, axis) * physics->fields;
    muscl_hancock(volumes, dt, primitive->data + cell * physics->fields, stride, where, traces,
                  products);
}

void db_linear_cell(const DbVolumes *volumes, double dt, const vreal *average,
                    const DbLocation *where, vreal *traces, vreal *products) {
    const DbPhysics *physics = volumes->physics;
    const size_t fields = physics->fields, stride[3] = {fields, 2 * fields, 3 * fields};
    const DbBox box = with_ghosts(volumes, volumes->ghosts, NULL).box;
    vreal star[(1 + DB_SIDES) * DB_MOST_VARIABLES], *v = star + stride[2];
    physics->kernels.to_primitive(&physics->model, 1, average, v);
    for (int axis = 0; axis < 3 && axis < physics->dim; axis++) {
        const size_t apart = db_box_stride(box, axis) * fields;
        physics->kernels.to_primitive(&physics->model, 1, average - apart, v - stride[axis]);
        physics->kernels.to_primitive(&physics->model, 1, average + apart, v + stride[axis]);
    }
    muscl_hancock(volumes, dt, v, stride, where, traces, products);
}

/* Whether kernels/parabolic.h has this predictor. */
static bool has_closed_form(const DbAderSettings *ader) {
    return ader->degree == 2 && ader->time_order == 3 && ader->predictor == DB_PRIMITIVE &&
           ader->picard == DB_PICARD_GROWING && !ader->forced;
}

/* With its speeds frozen the Riemann solver is linear, so a face needs only the means of a trace.
 */
static void weno_cell(const DbVolumes *volumes, double dt, const DbCellData *shared,
                      const int at[3], const DbLocation *where, vreal *traces, vreal *products,
                      vreal *work) {
    const DbAder *ader = &volumes->ader;
    const int dim = ader->physics->dim, fields = (int)ader->physics->fields;
    vreal *polynomial = vtake(&work, ader->length);
    weno_at(final_weno(volumes), false, shared, dim - 1, at, polynomial);
    if (has_closed_form(&volumes->settings.ader) && ader->physics->kernels.parabolic_traces) {
        ader->physics->kernels.parabolic_traces(&ader->physics->model, where, polynomial,
                                                volumes->cell_size, dt, traces, products, work);
        return;
    }

    vreal *mean = vtake(&work, 2 * ader->length);
    const vreal *terms = db_ader_predict(ader, dt, polynomial, where, NULL, work);
    db_operator_apply_tensor(&ader->basis.mean, dim, fields,
                             terms + DB_TERM_PRODUCTS * ader->stride, mean, mean + ader->length);
    vcopy((size_t)fields, mean, products);
    for (int axis = 0; axis < dim; axis++) {
        vreal *low = traces + 4 * axis * fields;
        db_ader_face_means(ader, axis, terms + DB_TERM_STATE * ader->stride, 2 * (size_t)fields,
                           low, mean);
        db_ader_face_means(ader, axis, terms + (DB_TERM_FLUX + axis) * ader->stride,
                           2 * (size_t)fields, low + fields, mean);
    }
}

void db_reconstruct_cell(const DbVolumes *volumes, double dt, const DbCellData *shared,
                         const int at[3], const DbLocation *where, vreal *traces, vreal *products,
                         vreal *work) {
    if (volumes->settings.weno)
        weno_cell(volumes, dt, shared, at, where, traces, products, work);
    else
        muscl_cell(volumes, dt, shared, at, where, traces, products);
}
