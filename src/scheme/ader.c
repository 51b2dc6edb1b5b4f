#include "scheme/ader.h"

#include "base/box.h"

static size_t slice_count(const DbPicard *picard) {
    size_t most = 0;
    for (int s = 0; s < picard->sweeps; s++)
        most = db_larger(most, (size_t)picard->sweep[s].nodes);
    return 1 + most;
}

/* Whether the mean of the terms reads the states in both forms. */
static bool needs_other_form(const DbAder *ader) {
    const unsigned *conserved = ader->physics->kernels.conserved_in_products;
    return !ader->primitive || (conserved[0] | conserved[1] | conserved[2]);
}

/* The derivatives at each time of the mean, and then room for the other form of the states. */
static size_t scratch_length(const DbAder *ader) {
    return (size_t)(ader->picard.average.count * (ader->physics->dim + needs_other_form(ader))) *
           ader->stride;
}

/* Arrays that lie a multiple of 4 KiB apart compete for the same few places in the cache. */
static size_t padded(size_t length) {
    const size_t page = DB_PAGE / sizeof(vreal), offset = 11 * DB_CACHE_LINE / sizeof(vreal);
    return length + (page + offset - length % page) % page;
}

/* A chunk should fit the nearest cache, with its derivatives. It is whole rows of nodes along x,
 * and either whole layers or a part of one. */
static size_t chunk_length(size_t length, size_t n, size_t fields) {
    const size_t most_bytes = 10000, row = n * fields;
    size_t rows = length / row;
    while (rows > 1 && (length % (rows * row) != 0 || (n % rows != 0 && rows % n != 0) ||
                        rows * row * sizeof(vreal) > most_bytes))
        rows--;
    return rows * row;
}

/* How often primitive_minus_rate will fetch in one prediction. */
static unsigned count_fetch_portions(const DbAder *ader) {
    size_t evaluations = 1;
    for (int s = 0; s + 1 < ader->picard.sweeps; s++)
        evaluations += (size_t)ader->picard.sweep[s].nodes;
    return (unsigned)(evaluations * 2 * ader->length / ader->chunk);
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
    ader->stride = padded(ader->length);
    ader->chunk = chunk_length(ader->length, (size_t)n, physics->fields);
    ader->fetch_portions = count_fetch_portions(ader);
    ader->work = (DB_TERM_FLUX + (size_t)dim + slice_count(&ader->picard)) * ader->stride +
                 scratch_length(ader);
    ader->work += settings->forced ? (1 + (size_t)settings->time_order) * ader->length : 0;
    for (int axis = 0; axis < dim; axis++) {
        ader->along[axis] = db_lines_along(axis, dim, n, n, (int)physics->fields);
        const size_t pencil = ader->length / ader->along[axis].outer;
        ader->slab[axis] = db_larger(ader->chunk, pencil);
        ader->in_slab[axis] = ader->along[axis];
        ader->in_slab[axis].outer = ader->slab[axis] / pencil;
    }
    for (size_t point = 0; point < ader->face_points; point++)
        ader->face_weight[point] = db_quadrature_weight(&ader->basis.nodes, dim - 1, point);
    return DB_OK;
}

const vreal *db_ader_minus_rate(const DbAder *ader, vreal *terms) {
    vreal *minus_rate = terms + DB_TERM_PRODUCTS * ader->stride;
    for (int axis = 0; axis < ader->physics->dim; axis++)
        db_operator_add(&ader->basis.derivative[axis], &ader->along[axis], 1,
                        terms + (DB_TERM_FLUX + axis) * ader->stride, minus_rate);
    return minus_rate;
}

/* The derivative of v along an axis, for the chunk at `first`. Chunks come in order, and `slab` is
 * renewed when one starts a new slab. If `wanted` is not zero, it has the fields that are needed.
 */
DB_INLINE const vreal *chunk_derivative(const DbAder *ader, int axis, unsigned wanted,
                                        const vreal *v, size_t first, vreal *slab) {
    const size_t offset = (unsigned)first % (unsigned)ader->slab[axis];
    if (offset == 0) {
        DbLines lines = ader->in_slab[axis];
        lines.period = wanted ? (unsigned)ader->physics->fields : 0;
        lines.wanted = wanted;
        db_operator_apply(&ader->basis.derivative[axis], &lines, v + first, slab);
    }
    return slab + offset;
}

/* The nodes of the chunk at `first`. */
DB_INLINE DbNodes chunk_nodes(const DbAder *ader, const DbLocation *where, size_t first) {
    const DbQuadrature *rule = &ader->basis.nodes;
    return (DbNodes){where, rule->point, (unsigned)rule->count,
                     where ? (unsigned)first / (unsigned)ader->physics->fields : 0};
}

/* The mean of the terms over some times. */
static void mean_terms(const DbAder *ader, const DbLocation *where, int times, const double *tau,
                       const double *weight, const vreal *states, vreal *scratch, vreal *terms) {
    const DbPhysics *physics = ader->physics;
    const DbKernels *kernels = &physics->kernels;
    const size_t stride = ader->stride, each = (size_t)times * stride;
    vreal *other = scratch + (size_t)physics->dim * each;
    const vreal *v = ader->primitive ? states : other, *q = ader->primitive ? other : states;
    for (size_t k = 0; needs_other_form(ader) && k < each; k += stride)
        (ader->primitive ? kernels->to_conserved : kernels->to_primitive)(
            &physics->model, ader->nodes, states + k, other + k);
    for (size_t first = 0; first < ader->length; first += ader->chunk) {
        DbHistory history = {ader->chunk, stride,    times, tau,
                             weight,      v + first, {0},   chunk_nodes(ader, where, first)};
        /* Each time's derivative lies k after the first's, so each gives the same start. */
        for (int axis = physics->dim - 1; axis >= 0; axis--)
            for (size_t k = 0; k < each; k += stride) {
                const unsigned of_q = kernels->conserved_in_products[axis];
                const unsigned of_v = kernels->fields_in_products[axis] - of_q;
                vreal *slab = scratch + (size_t)axis * each + k;
                history.gradient[axis] = chunk_derivative(ader, axis, of_v, v + k, first, slab) - k;
                if (of_q)
                    chunk_derivative(ader, axis, of_q, q + k, first, slab);
            }
        kernels->mean_terms(&physics->model, &history, terms + first);
    }
}

/* R = −∂t V, which may replace V. */
static void primitive_minus_rate(const DbAder *ader, const DbLocation *where, double tau,
                                 const vreal *v, DbFetch *fetch, vreal *scratch,
                                 vreal *minus_rate) {
    const DbPhysics *physics = ader->physics;
    for (size_t first = 0; first < ader->length; first += ader->chunk) {
        const vreal *gradient[3];
        for (int axis = physics->dim - 1; axis >= 0; axis--)
            gradient[axis] =
                chunk_derivative(ader, axis, 0, v, first, scratch + (size_t)axis * ader->stride);
        db_fetch_portion(fetch, ader->fetch_portions);
        const DbNodes nodes = chunk_nodes(ader, where, first);
        physics->kernels.primitive_minus_rate(&physics->model, &nodes, tau, ader->chunk, v + first,
                                              gradient, minus_rate + first);
        db_fetch_portion(fetch, ader->fetch_portions);
    }
}

/* R = −∂t of the state, which it may replace. */
static void evaluate(const DbAder *ader, const DbLocation *where, double tau, const vreal *state,
                     DbFetch *fetch, vreal *scratch, vreal *terms, vreal *minus_rate) {
    if (ader->primitive) {
        primitive_minus_rate(ader, where, tau, state, fetch, scratch, minus_rate);
        return;
    }
    mean_terms(ader, where, 1, &tau, (const double[]){1}, state, scratch, terms);
    vcopy(ader->length, db_ader_minus_rate(ader, terms), minus_rate);
}

static void add_multiple(size_t length, double factor, const vreal *x, vreal *sum) {
    for (size_t k = 0; k < length; k++)
        sum[k] += factor * x[k];
}

/* The conserved source's average over the step, and then the predictor's own at each source time.
 */
static const vreal *sample_source(const DbAder *ader, const DbLocation *where, vreal **work) {
    const DbQuadrature *times = &ader->picard.source_times;
    const size_t fields = ader->physics->fields;
    vreal *average = vtake(work, ader->length);
    vclear(ader->length, average);
    for (int k = 0; k < times->count; k++)
        for (size_t node = 0; node < ader->nodes; node++) {
            vreal conserved[DB_MOST_VARIABLES], primitive[DB_MOST_VARIABLES];
            double xi[3];
            db_quadrature_point(&ader->basis.nodes, ader->physics->dim, node, xi);
            db_forcing_sample(where, ader->physics, xi, times->point[k], conserved, primitive);
            add_multiple(fields, times->weight[k], conserved, average + node * fields);
            vcopy(fields, ader->primitive ? primitive : conserved, vtake(work, fields));
        }
    return average;
}

vreal *db_ader_predict(const DbAder *ader, double dt, const vreal *start, const DbLocation *where,
                       DbFetch *fetch, vreal *work) {
    const DbPicard *picard = &ader->picard;
    const size_t length = ader->length, stride = ader->stride;
    const vreal *source = db_is_forced(where) ? sample_source(ader, where, &work) : NULL;
    vreal *slices = vtake(&work, slice_count(picard) * stride), *in_time = slices + stride;
    vreal *scratch = vtake(&work, scratch_length(ader)), *terms = work;

    for (int s = 0; s < picard->sweeps; s++) {
        if (s == 0)
            evaluate(ader, where, 0, start, fetch, scratch, terms, slices);
        else
            for (int k = 0; k < picard->sweep[s - 1].nodes; k++)
                evaluate(ader, where, picard->sweep[s - 1].tau[k], in_time + k * stride, fetch,
                         scratch, terms, in_time + k * stride);
        db_sweep_apply(&picard->sweep[s], dt, length, stride, start, slices);
        for (int node = 0; source && node < picard->sweep[s].nodes; node++)
            for (int k = 0; k < picard->source_times.count; k++)
                add_multiple(length, dt * picard->sweep[s].of_source[node][k],
                             source + (1 + k) * length, in_time + node * stride);
    }
    mean_terms(ader, where, picard->average.count, picard->average.point, picard->average.weight,
               picard->sweeps > 0 ? in_time : start, scratch, terms);
    if (source)
        add_multiple(length, -1, source, terms + DB_TERM_PRODUCTS * stride);
    return terms;
}

/* Each row of the operator gives one trace. */
static void apply_to_terms(const DbAder *ader, const DbOperator *a, int axis, const vreal *terms,
                           size_t row_stride, vreal *traces) {
    DbLines lines = ader->along[axis];
    lines.row_stride = row_stride;
    db_operator_apply(a, &lines, terms + DB_TERM_STATE * ader->stride, traces);
    db_operator_apply(a, &lines, terms + (DB_TERM_FLUX + axis) * ader->stride,
                      traces + ader->face_length);
}

void db_ader_traces(const DbAder *ader, int axis, const vreal *terms, vreal *low, vreal *high) {
    apply_to_terms(ader, &ader->basis.trace, axis, terms, (size_t)(high - low), low);
}

void db_ader_mean_trace(const DbAder *ader, int axis, const vreal *terms, vreal *trace) {
    apply_to_terms(ader, &ader->basis.mean, axis, terms, 0, trace);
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
