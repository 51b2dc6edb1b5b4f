/* Kernels on states and their gradients: the terms that the predictor evaluates at its nodes. */
#ifndef DROPBENCH_SCHEME_KERNELS_TERMS_H
#define DROPBENCH_SCHEME_KERNELS_TERMS_H

#include "model/primitive_form.h"
#include "scheme/kernels.h"
#include "scheme/kernels/places.h"

static void nodes_primitive_minus_rate(const DbModel *restrict m, const DbNodes *nodes, double tau,
                                       size_t length, const vreal *v,
                                       const vreal *const gradient[3], vreal *minus_rate) {
    const vreal *along[DIM];
    EACH_AXIS(j) along[j] = gradient[j];
    for (size_t k = 0; k < length; k += FIELDS) {
        const vreal *d[DIM];
        vreal result[FIELDS];
        EACH_AXIS(j) d[j] = along[j] + k;
        primitive_minus_rate(m, node_place(nodes, k, tau), v + k, d, result);
        EACH_FIELD(f) minus_rate[k + f] = result[f];
    }
}

/* B_j ∂_j Q − S. d[j] is as for add_products. */
DB_INLINE void volume_products(const DbModel *m, Place place, const vreal *q, const vreal *v,
                               const vreal *const d[DIM], vreal *restrict products) {
    const Coefficients at = coefficients(m, place, q, v);
    EACH_FIELD(f) products[f] = vsplat(-0.0); /* x + (−0) is x, so the compiler drops it */
    EACH_AXIS(j) add_products(m, &at, j, d[j], products);
    subtract_source(m, place, q, v, products);
}

DB_INLINE void accumulate(bool first, double weight, const vreal *term, vreal *restrict sum) {
    EACH_FIELD(f) sum[f] = first ? weight * term[f] : sum[f] + weight * term[f];
}

/* Adds the terms of one state at one time. They are `stride` apart in `sum`. */
DB_INLINE void add_terms(const DbModel *restrict m, const DbHistory *restrict history, size_t k,
                         int time, bool first, vreal *restrict sum) {
    const size_t stride = history->stride;
    const double weight = history->weight[time];
    const vreal *v = history->v + (size_t)time * stride + k;
    const Place place = node_place(&history->nodes, k, history->tau[time]);
    vreal q[FIELDS], term[FIELDS];
    to_conserved(m, v, q);
    accumulate(first, weight, q, sum + DB_TERM_STATE * stride);
    EACH_AXIS(j) {
        flux(m, place, q, v, j, term);
        accumulate(first, weight, term, sum + (DB_TERM_FLUX + j) * stride);
    }
    const vreal *d[DIM];
    EACH_AXIS(j) d[j] = history->gradient[j] + (size_t)time * stride + k;
    volume_products(m, place, q, v, d, term);
    accumulate(first, weight, term, sum + DB_TERM_PRODUCTS * stride);
}

/* A few states at a time, so that their sums stay in the nearest cache. */
static void nodes_mean_terms(const DbModel *restrict m, const DbHistory *restrict history,
                             vreal *restrict terms) {
    enum { TOGETHER = 4 * FIELDS };
    const size_t length = history->length;
    for (size_t first = 0; first < length; first += TOGETHER) {
        const size_t end = first + TOGETHER < length ? first + TOGETHER : length;
        for (size_t k = first; k < end; k += FIELDS)
            add_terms(m, history, k, 0, true, terms + k);
        for (int time = 1; time < history->times; time++)
            for (size_t k = first; k < end; k += FIELDS)
                add_terms(m, history, k, time, false, terms + k);
    }
}

#endif
