#include "scheme/ader.h"

#include "base/box.h"

static size_t slice_count(const DbPicard *picard) {
    size_t most = 0;
    for (int s = 0; s < picard->sweeps; s++)
        most = db_larger(most, (size_t)picard->sweep[s].nodes);
    return 1 + most;
}

DbStatus db_ader_init(DbAder *ader, const DbPhysics *physics, const DbAderSettings *settings,
                      const double cell_size[3], DbError *error) {
    const int dim = physics->dim, n = settings->degree + 1;
    DB_TRY(db_basis_init(&ader->basis, settings->degree, cell_size, error));
    DB_TRY(db_picard_init(&ader->picard, settings->picard, settings->time_order, error));
    ader->physics = physics;
    ader->primitive = settings->predictor == DB_PRIMITIVE;
    ader->nodes = db_power(n, dim);
    ader->length = ader->nodes * physics->fields;
    ader->face_points = db_power(n, dim - 1);
    ader->face_length = ader->face_points * physics->fields;
    ader->work = (DB_TERM_FLUX + 2 * (size_t)dim + !ader->primitive + slice_count(&ader->picard)) *
                 ader->length;
    ader->work += settings->forced ? (1 + (size_t)settings->time_order) * ader->length : 0;
    memcpy(ader->cell_size, cell_size, sizeof ader->cell_size);
    for (int axis = 0; axis < dim; axis++)
        ader->along[axis] = db_lines_along(axis, dim, n, n, (int)physics->fields);
    for (size_t point = 0; point < ader->face_points; point++)
        ader->face_weight[point] = db_quadrature_weight(&ader->basis.nodes, dim - 1, point);
    return DB_OK;
}

const vreal *db_ader_decline(const DbAder *ader, vreal *terms) {
    vreal *decline = terms + DB_TERM_PRODUCTS * ader->length;
    for (int axis = 0; axis < ader->physics->dim; axis++)
        db_operator_add(&ader->basis.derivative[axis], &ader->along[axis], 1,
                        terms + (DB_TERM_FLUX + axis) * ader->length, decline);
    return decline;
}

/* Adds the terms at one time, differentiating only the fields that the products read. */
static void add_terms(const DbAder *ader, const vreal *state, double weight, bool first,
                      vreal *gradient, vreal *terms) {
    const DbPhysics *physics = ader->physics;
    if (!ader->primitive) {
        vreal *v = gradient + physics->dim * ader->length;
        physics->kernels.to_primitive(&physics->model, ader->nodes, state, v);
        state = v;
    }
    for (int axis = 0; axis < physics->dim; axis++) {
        DbLines lines = ader->along[axis];
        lines.period = (unsigned)physics->fields;
        lines.wanted = physics->kernels.fields_in_products[axis];
        db_operator_apply(&ader->basis.derivative[axis], &lines, state,
                          gradient + axis * ader->length);
    }
    physics->kernels.add_terms(&physics->model, ader->nodes, state, gradient, weight, first, terms);
}

/* R = −∂t of the state, which it may replace. */
static void evaluate(const DbAder *ader, const vreal *state, vreal *gradient, vreal *terms,
                     vreal *decline) {
    const DbPhysics *physics = ader->physics;
    if (!ader->primitive) {
        add_terms(ader, state, 1, true, gradient, terms);
        vcopy(ader->length, db_ader_decline(ader, terms), decline);
        return;
    }
    for (int axis = 0; axis < physics->dim; axis++)
        db_operator_apply(&ader->basis.derivative[axis], &ader->along[axis], state,
                          gradient + axis * ader->length);
    physics->kernels.primitive_decline(&physics->model, ader->nodes, state, gradient, decline);
}

static void add_multiple(size_t length, double factor, const vreal *x, vreal *sum) {
    for (size_t k = 0; k < length; k++)
        sum[k] += factor * x[k];
}

/* The conserved source's average over the step, and then the predictor's own at each source time.
 */
static const vreal *sample_source(const DbAder *ader, double dt, const DbForcing *forcing,
                                  vreal **work) {
    const DbQuadrature *times = &ader->picard.source_times;
    const size_t fields = ader->physics->fields;
    vreal *average = vtake(work, ader->length);
    vclear(ader->length, average);
    for (int k = 0; k < times->count; k++)
        for (size_t node = 0; node < ader->nodes; node++) {
            vreal conserved[DB_VARIABLES], primitive[DB_VARIABLES];
            double xi[3];
            db_quadrature_point(&ader->basis.nodes, ader->physics->dim, node, xi);
            db_forcing_sample(forcing, ader->physics, ader->cell_size, xi, times->point[k] * dt,
                              conserved, primitive);
            add_multiple(fields, times->weight[k], conserved, average + node * fields);
            vcopy(fields, ader->primitive ? primitive : conserved, vtake(work, fields));
        }
    return average;
}

vreal *db_ader_predict(const DbAder *ader, double dt, const vreal *start, const DbForcing *forcing,
                       vreal *work) {
    const DbPicard *picard = &ader->picard;
    const size_t length = ader->length, dim = (size_t)ader->physics->dim;
    vreal *terms = vtake(&work, (DB_TERM_FLUX + dim) * length);
    vreal *gradient = vtake(&work, (dim + !ader->primitive) * length); /* then room for V */
    const vreal *source = forcing ? sample_source(ader, dt, forcing, &work) : NULL;
    vreal *slices = work, *in_time = slices + length;

    for (int s = 0; s < picard->sweeps; s++) {
        if (s == 0)
            evaluate(ader, start, gradient, terms, slices);
        else
            for (int k = 0; k < picard->sweep[s - 1].nodes; k++)
                evaluate(ader, in_time + k * length, gradient, terms, in_time + k * length);
        db_sweep_apply(&picard->sweep[s], dt, length, start, slices);
        for (int node = 0; source && node < picard->sweep[s].nodes; node++)
            for (int k = 0; k < picard->source_times.count; k++)
                add_multiple(length, dt * picard->sweep[s].of_source[node][k],
                             source + (1 + k) * length, in_time + node * length);
    }
    for (int k = 0; k < picard->average.count; k++)
        add_terms(ader, picard->sweeps > 0 ? in_time + k * length : start,
                  picard->average.weight[k], k == 0, gradient, terms);
    if (source)
        add_multiple(length, -1, source, terms + DB_TERM_PRODUCTS * length);
    return terms;
}

void db_ader_traces(const DbAder *ader, const DbOperator *a, int axis, const vreal *terms,
                    vreal *traces) {
    DbLines lines = ader->along[axis];
    lines.row_stride = 2 * ader->face_length;
    db_operator_apply(a, &lines, terms + DB_TERM_STATE * ader->length, traces);
    db_operator_apply(a, &lines, terms + (DB_TERM_FLUX + axis) * ader->length,
                      traces + ader->face_length);
}

void db_ader_face_means(const DbAder *ader, int axis, const vreal *nodes, size_t stride,
                        vreal *means, vreal *work) {
    const int dim = ader->physics->dim, n = ader->basis.nodes.count;
    const size_t fields = ader->physics->fields;
    size_t inner = fields;
    for (int across = 0; across < dim; across++) {
        if (across == axis) {
            inner *= (size_t)n;
            continue;
        }
        const DbLines lines = {.outer = db_power(n, dim - 1 - across), .inner = inner};
        vreal *mean = vtake(&work, lines.outer * inner);
        db_operator_apply(&ader->basis.mean, &lines, nodes, mean);
        nodes = mean;
    }
    db_operator_apply(&ader->basis.trace,
                      &(DbLines){.outer = 1, .inner = fields, .row_stride = stride}, nodes, means);
}
