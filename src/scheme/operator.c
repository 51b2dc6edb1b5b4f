#include "scheme/operator.h"

typedef struct {
    int rows, columns;
    bool flips; /* maps even lines to odd ones, as a derivative does */
    bool adds;
} Shape;

/* y = A x on one line. An entry in the middle belongs to the even part. */
DB_INLINE void apply_to_line(const DbOperator *restrict a, Shape shape, double factor,
                             const vreal *restrict x, size_t x_step, vreal *restrict y,
                             size_t y_step) {
    const int pairs = shape.columns / 2, evens = (shape.columns + 1) / 2;
    vreal even[DB_MAX_NODES], odd[DB_MAX_NODES];
    DB_UNROLL
    for (int k = 0; k < pairs; k++) {
        const vreal low = x[k * x_step], high = x[(shape.columns - 1 - k) * x_step];
        even[k] = low + high;
        odd[k] = low - high;
    }
    if (evens > pairs)
        even[pairs] = x[pairs * x_step];

    DB_UNROLL
    for (int i = 0; i < (shape.rows + 1) / 2; i++) {
        vreal from_even = a->even[i][0] * even[0];
        vreal from_odd = pairs > 0 ? a->odd[i][0] * odd[0] : vsplat(0);
        DB_UNROLL
        for (int k = 1; k < evens; k++)
            from_even += a->even[i][k] * even[k];
        DB_UNROLL
        for (int k = 1; k < pairs; k++)
            from_odd += a->odd[i][k] * odd[k];

        const vreal kept = shape.flips ? from_odd : from_even;
        const vreal negated = shape.flips ? from_even : from_odd;
        const int mirror = shape.rows - 1 - i;
        vreal *low = y + i * y_step, *high = y + mirror * y_step;
        if (mirror == i) {
            *low = shape.adds ? *low + factor * kept : kept;
        } else {
            *low = shape.adds ? *low + factor * (kept + negated) : kept + negated;
            *high = shape.adds ? *high + factor * (kept - negated) : kept - negated;
        }
    }
}

DB_INLINE void apply_to_lines(const DbOperator *restrict a, Shape shape, DbLines lines,
                              double factor, const vreal *restrict in, vreal *restrict out) {
    const size_t inner = lines.inner;
    const size_t in_step = lines.column_stride ? lines.column_stride : inner;
    const size_t out_step = lines.row_stride ? lines.row_stride : inner;
    const size_t in_skip = lines.column_stride ? inner : shape.columns * inner;
    const size_t out_skip = lines.row_stride ? inner : shape.rows * inner;
    const bool sparse = shape.flips && !shape.adds && lines.period != 0;
    for (size_t outer = 0; outer < lines.outer; outer++, in += in_skip, out += out_skip) {
        if (!sparse) {
            for (size_t k = 0; k < inner; k++)
                apply_to_line(a, shape, factor, in + k, in_step, out + k, out_step);
            continue;
        }
        for (size_t first = 0; first < inner; first += lines.period)
            for (unsigned left = lines.wanted; left; left &= left - 1) {
                const size_t k = first + (size_t)__builtin_ctz(left);
                apply_to_line(a, shape, factor, in + k, in_step, out + k, out_step);
            }
    }
}

DB_INLINE void apply_for_nodes(const DbOperator *restrict a, int n, bool adds, const DbLines *lines,
                               double factor, const vreal *restrict in, vreal *restrict out) {
    const int s = 2 * n - 1;
    if (a->kind == DB_DERIVATIVE)
        apply_to_lines(a, (Shape){n, n, true, adds}, *lines, factor, in, out);
    else if (adds)
        apply_to_lines(a, (Shape){n, 2, false, true}, *lines, factor, in, out);
    else if (a->kind == DB_TRACE)
        apply_to_lines(a, (Shape){2, n, false, false}, *lines, factor, in, out);
    else if (a->kind == DB_MEAN)
        apply_to_lines(a, (Shape){1, n, false, false}, *lines, factor, in, out);
    else if (a->kind == DB_PROJECTION)
        apply_to_lines(a, (Shape){s, n, false, false}, *lines, factor, in, out);
    else
        apply_to_lines(a, (Shape){n, s, false, false}, *lines, factor, in, out);
}

/* Each degree gets its own code, with the loops over a line unrolled. */
#define COMPILE_FOR(n)                                                                             \
    static void apply_##n(const DbOperator *a, const DbLines *lines, const vreal *in,              \
                          vreal *out) {                                                            \
        apply_for_nodes(a, n, false, lines, 1, in, out);                                           \
    }                                                                                              \
    static void add_##n(const DbOperator *a, const DbLines *lines, double factor, const vreal *in, \
                        vreal *out) {                                                              \
        apply_for_nodes(a, n, true, lines, factor, in, out);                                       \
    }
DB_EACH_NODE_COUNT(COMPILE_FOR)

void db_operator_apply(const DbOperator *a, const DbLines *lines, const vreal *in, vreal *out) {
#define NAME(n) apply_##n,
    static void (*const compiled[])(const DbOperator *, const DbLines *, const vreal *,
                                    vreal *) = {DB_EACH_NODE_COUNT(NAME)};
#undef NAME
    compiled[a->nodes - 1](a, lines, in, out);
}

void db_operator_add(const DbOperator *a, const DbLines *lines, double factor, const vreal *in,
                     vreal *out) {
#define NAME(n) add_##n,
    static void (*const compiled[])(const DbOperator *, const DbLines *, double, const vreal *,
                                    vreal *) = {DB_EACH_NODE_COUNT(NAME)};
#undef NAME
    compiled[a->nodes - 1](a, lines, factor, in, out);
}

DbLines db_lines_along(int axis, int dim, int before, int after, int fields) {
    return (DbLines){.outer = db_power(after, dim - 1 - axis),
                     .inner = db_power(before, axis) * (size_t)fields};
}

void db_operator_apply_tensors(const DbOperator *a, int dim, int fields, size_t count,
                               const vreal *in, vreal *out, vreal *work) {
    if (dim == 0)
        vcopy(count * (size_t)fields, in, out);
    for (int axis = dim - 1; axis >= 0; axis--) {
        DbLines lines = db_lines_along(axis, dim, a->columns, a->rows, fields);
        lines.outer *= count;
        vreal *target = axis % 2 == 0 ? out : work;
        db_operator_apply(a, &lines, in, target);
        in = target;
    }
}
