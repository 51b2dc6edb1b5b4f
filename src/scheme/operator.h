/* One-dimensional operators, applied along one axis of a tensor of states.
 *
 * Every operator here commutes, or anticommutes, with a reflection of the cell. It therefore maps
 * the even and the odd part of a line apart, at half the cost of the full matrix. */
#ifndef DROPBENCH_SCHEME_OPERATOR_H
#define DROPBENCH_SCHEME_OPERATOR_H

#include "base/vreal.h"

#include <stdbool.h>

enum {
    DB_MAX_DEGREE = 9,
    DB_MAX_NODES = DB_MAX_DEGREE + 1,
    DB_MAX_SUBCELLS = 2 * DB_MAX_DEGREE + 1
};

#define DB_EACH_NODE_COUNT(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10)

/* What an operator is for; this fixes its shape, given n nodes and s = 2n − 1 subcells. */
typedef enum {
    DB_DERIVATIVE,     /* n × n */
    DB_TRACE,          /* 2 × n: values at both ends */
    DB_LIFT,           /* n × 2: what terms at both ends add to the nodes */
    DB_MEAN,           /* 1 × n */
    DB_PROJECTION,     /* s × n: subcell averages */
    DB_RECONSTRUCTION, /* n × s: the polynomial nearest to subcell averages */
} DbOperatorKind;

typedef struct {
    DbOperatorKind kind;
    int nodes, rows, columns;
    /* The upper rows, acting on x_k + x_mirror(k) and on x_k − x_mirror(k). */
    double even[DB_MAX_NODES][DB_MAX_NODES], odd[DB_MAX_NODES][DB_MAX_NODES];
} DbOperator;

/* The input is [outer][column][inner]; the output [outer][row][inner], or [row][outer][inner] with
 * rows `row_stride` apart if that is not zero. The same holds for `column_stride`. */
typedef struct {
    size_t outer, inner;
    size_t column_stride, row_stride;
    /* If `period` is not zero, only entries k of inner with bit k % period of `wanted` are done. */
    unsigned period, wanted;
} DbLines;

/* The lines along `axis` of a tensor of states with `before` points on each lower axis and `after`
 * on each higher one. */
DbLines db_lines_along(int axis, int dim, int before, int after, int fields);

/* out = A in */
void db_operator_apply(const DbOperator *a, const DbLines *lines, const vreal *in, vreal *out);

/* out += factor A in, for a derivative or a lift */
void db_operator_add(const DbOperator *a, const DbLines *lines, double factor, const vreal *in,
                     vreal *out);

/* Applies A along each of `dim` axes, the last first, to `count` tensors in a row. `out` and `work`
 * each hold the larger of input and output. */
void db_operator_apply_tensors(const DbOperator *a, int dim, int fields, size_t count,
                               const vreal *in, vreal *out, vreal *work);

static inline void db_operator_apply_tensor(const DbOperator *a, int dim, int fields,
                                            const vreal *in, vreal *out, vreal *work) {
    db_operator_apply_tensors(a, dim, fields, 1, in, out, work);
}

static inline size_t db_power(int base, int exponent) {
    size_t power = 1;
    for (int k = 0; k < exponent; k++)
        power *= (size_t)base;
    return power;
}

#endif
