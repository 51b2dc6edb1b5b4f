/* The cell of ADER-WENO P0P2, on which the limiter spends most of its time: the predictor of ader.h
 * in closed form, for degree 2, order 3, primitive variables and no given source. A line of nodes
 * has the values a, b, c at ξ = ½ − h, ½, ½ + h, where h = √0.15.
 *
 * Each formula gives a mirrored line the mirrored result, to the bit. */
#ifndef DROPBENCH_SCHEME_KERNELS_PARABOLIC_H
#define DROPBENCH_SCHEME_KERNELS_PARABOLIC_H

#include "scheme/kernels/terms.h"

enum { CELL_LENGTH = (DIM == 1 ? 3 : DIM == 2 ? 9 : 27) * FIELDS, TIMES = 2 };
static const ptrdiff_t NODE_STRIDE[3] = {FIELDS, 3L * FIELDS, 9L * FIELDS};
static const double OVER_2H = 1.2909944487358056284;
static const double GAUSS_NODE[3] = {0.11270166537925831148, 0.5, 0.88729833462074168852};
static const double GAUSS_TIME[TIMES] = {0.21132486540518711775, 0.78867513459481288225};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared
#define EACH_NODE(k) for (size_t k = 0; k < CELL_LENGTH; k += FIELDS)
#define EACH_TIME(t) DB_UNROLL for (int t = 0; t < TIMES; t++)
// NOLINTEND(bugprone-macro-parentheses)

/* 2h times the slope at a node, from the differences to one end of its line. Places count from the
 * node. */
typedef struct {
    int end, middle, other_end;
    double of_middle, of_other_end;
} Slope;

static const Slope SLOPE[3] = {{0, 1, 2, 4, -1},    /* 4 (b − a) − (c − a) */
                               {-1, 0, 1, 0, 1},    /* c − a */
                               {0, -1, -2, -4, 1}}; /* (a − c) − 4 (b − c) */

/* d[j] = ∂_j V at the node that starts at k. `scale` is 1/(2h Δx_j). */
DB_INLINE void differentiate(const vreal *nodes, size_t k, const double scale[DIM],
                             vreal gradient[DIM][FIELDS], const vreal *d[DIM]) {
    EACH_AXIS(j) {
        const ptrdiff_t s = NODE_STRIDE[j];
        const Slope *slope = &SLOPE[k / (size_t)s % 3];
        const vreal *end = nodes + k + slope->end * s, *middle = nodes + k + slope->middle * s;
        const vreal *other_end = nodes + k + slope->other_end * s;
        EACH_FIELD(f) {
            gradient[j][f] = scale[j] * slope->of_middle * (middle[f] - end[f]) +
                             scale[j] * slope->of_other_end * (other_end[f] - end[f]);
        }
        d[j] = gradient[j];
    }
}

/* Two of Picard's sweeps give V at Gauss's two times. With R = −∂t V linear through τ = 0 and ½,
 * ∫_0^τ R = (τ − τ²) R(0) + τ² R(½), and τ − τ² is 1/6 at both. */
DB_INLINE void evolve(const DbModel *m, const DbNodes *nodes, const vreal *restrict start,
                      const double scale[DIM], double dt, vreal *restrict halfway,
                      vreal *restrict states) {
    vreal gradient[DIM][FIELDS], r[FIELDS];
    const vreal *d[DIM];
    EACH_NODE(k) {
        differentiate(start, k, scale, gradient, d);
        primitive_minus_rate(m, node_place(nodes, k, 0), start + k, d, r);
        EACH_FIELD(f) {
            halfway[k + f] = start[k + f] - dt / 2 * r[f];
            states[k + f] = start[k + f] - dt / 6 * r[f];
        }
    }
    EACH_NODE(k) {
        differentiate(halfway, k, scale, gradient, d);
        primitive_minus_rate(m, node_place(nodes, k, 0.5), halfway + k, d, r);
        EACH_FIELD(f) {
            const vreal both = states[k + f];
            EACH_TIME(t) {
                states[t * CELL_LENGTH + k + f] = both - dt * GAUSS_TIME[t] * GAUSS_TIME[t] * r[f];
            }
        }
    }
}

DB_INLINE void add_times(vreal term[TIMES][FIELDS], vreal *restrict sum) {
    EACH_FIELD(f) sum[f] = term[0][f] + term[1][f];
}

/* The terms of the equations, [term][node], summed over both times. */
DB_INLINE void sum_terms(const DbModel *m, const DbNodes *nodes, const vreal *restrict states,
                         const double scale[DIM], vreal terms[restrict][CELL_LENGTH]) {
    EACH_NODE(k) {
        const vreal *v[TIMES] = {states + k, states + CELL_LENGTH + k}, *d[DIM];
        vreal q[TIMES][FIELDS], term[TIMES][FIELDS], gradient[DIM][FIELDS];
        EACH_TIME(t) to_conserved(m, v[t], q[t]);
        add_times(q, terms[DB_TERM_STATE] + k);
        EACH_AXIS(j) {
            EACH_TIME(t) flux(m, node_place(nodes, k, GAUSS_TIME[t]), q[t], v[t], j, term[t]);
            add_times(term, terms[DB_TERM_FLUX + j] + k);
        }
        EACH_TIME(t) {
            differentiate(v[t] - k, k, scale, gradient, d);
            volume_products(m, node_place(nodes, k, GAUSS_TIME[t]), q[t], v[t], d, term[t]);
        }
        add_times(term, terms[DB_TERM_PRODUCTS] + k);
    }
}

DB_INLINE vreal line_mean(vreal a, vreal b, vreal c) {
    return b + 5.0 / 18 * (a + c - 2 * b);
}

DB_INLINE vreal mean_along(const vreal *x, ptrdiff_t stride) {
    return line_mean(x[0], x[stride], x[2 * stride]);
}

/* The mean of one field over the layer of nodes that starts at x and is normal to an axis. */
DB_INLINE vreal layer_mean(const vreal *x, int axis) {
    if (DIM < 3)
        return DIM == 1 ? *x : mean_along(x, NODE_STRIDE[axis == 0]);
    const ptrdiff_t s = NODE_STRIDE[(axis + 1) % 3], t = NODE_STRIDE[(axis + 2) % 3];
    return line_mean(mean_along(x, s), mean_along(x + t, s), mean_along(x + 2 * t, s));
}

DB_INLINE void layer_means(const vreal *x, int axis, vreal means[3]) {
    DB_UNROLL
    for (int layer = 0; layer < 3; layer++)
        means[layer] = layer_mean(x + layer * NODE_STRIDE[axis], axis);
}

/* A term's means over the step and over each face normal to an axis, a trace apart. */
DB_INLINE void face_means(const vreal *sums, int axis, vreal *restrict low) {
    for (int f = 0; f < FIELDS; f++) {
        vreal x[3];
        layer_means(sums + f, axis, x);
        const vreal even = x[1] + 5.0 / 6 * (x[0] + x[2] - 2 * x[1]), rise = x[2] - x[0];
        low[f] = (even - OVER_2H / 2 * rise) / TIMES;
        low[2 * FIELDS + f] = (even + OVER_2H / 2 * rise) / TIMES;
    }
}

static void cell_parabolic_traces(const DbModel *restrict m, const DbLocation *where,
                                  const vreal *restrict start, const double cell_size[3], double dt,
                                  vreal *restrict traces, vreal *restrict products, vreal *work) {
    double scale[DIM];
    EACH_AXIS(j) scale[j] = OVER_2H / cell_size[j];
    vreal *states = vtake(&work, (size_t)TIMES * CELL_LENGTH);
    vreal(*terms)[CELL_LENGTH] = (vreal(*)[CELL_LENGTH])work;
    const DbNodes nodes = {where, GAUSS_NODE, 3, 0};
    evolve(m, &nodes, start, scale, dt, work, states);
    sum_terms(m, &nodes, states, scale, terms);

    EACH_AXIS(j) {
        vreal *low = traces + (size_t)j * 4 * FIELDS;
        face_means(terms[DB_TERM_STATE], j, low);
        face_means(terms[DB_TERM_FLUX + j], j, low + FIELDS);
    }
    for (int f = 0; f < FIELDS; f++) {
        vreal x[3];
        layer_means(terms[DB_TERM_PRODUCTS] + f, 0, x);
        products[f] = line_mean(x[0], x[1], x[2]) / TIMES;
    }
}

#endif
