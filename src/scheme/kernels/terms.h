/* Kernels on states and their gradients: the terms that the predictor evaluates at its nodes. */
#ifndef DROPBENCH_SCHEME_KERNELS_TERMS_H
#define DROPBENCH_SCHEME_KERNELS_TERMS_H

#include "model/primitive_form.h"
#include "scheme/kernels.h"

static void nodes_primitive_decline(const DbModel *restrict m, size_t count, const vreal *v,
                                    const vreal *restrict gradient, vreal *decline) {
    const size_t length = count * FIELDS;
    for (size_t k = 0; k < length; k += FIELDS) {
        const vreal *d[DIM];
        vreal result[FIELDS];
        EACH_AXIS(j) d[j] = gradient + j * length + k;
        primitive_decline(m, v + k, d, result);
        EACH_FIELD(f) decline[k + f] = result[f];
    }
}

/* B_j ∂_j Q − S. The derivatives along axis j are at gradient + j stride. */
DB_INLINE void volume_products(const DbModel *m, const vreal *q, const vreal *v,
                               const vreal *gradient, size_t stride, vreal *restrict products) {
    const Coefficients at = coefficients(m, q, v);
    EACH_FIELD(f) products[f] = vsplat(-0.0); /* x + (−0) is x, so the compiler drops it */
    EACH_AXIS(j) add_products(m, &at, j, gradient + j * stride, products);
    subtract_source(m, q, products);
}

DB_INLINE void accumulate(bool first, double weight, const vreal *term, vreal *restrict sum) {
    EACH_FIELD(f) sum[f] = first ? weight * term[f] : sum[f] + weight * term[f];
}

DB_INLINE void add_terms_for(const DbModel *restrict m, size_t length, const vreal *restrict v,
                             const vreal *restrict gradient, double weight, bool first,
                             vreal *restrict terms) {
    for (size_t k = 0; k < length; k += FIELDS) {
        vreal q[FIELDS], term[FIELDS];
        to_conserved(m, v + k, q);
        accumulate(first, weight, q, terms + DB_TERM_STATE * length + k);
        EACH_AXIS(j) {
            flux(m, q, v + k, j, term);
            accumulate(first, weight, term, terms + (DB_TERM_FLUX + j) * length + k);
        }
        volume_products(m, q, v + k, gradient + k, length, term);
        accumulate(first, weight, term, terms + DB_TERM_PRODUCTS * length + k);
    }
}

static void nodes_add_terms(const DbModel *m, size_t count, const vreal *v, const vreal *gradient,
                            double weight, bool first, vreal *terms) {
    if (first)
        add_terms_for(m, count * FIELDS, v, gradient, weight, true, terms);
    else
        add_terms_for(m, count * FIELDS, v, gradient, weight, false, terms);
}

#endif
