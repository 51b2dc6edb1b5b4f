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
DB_INLINE void volume_products(const DbModel *m, const vreal *q, const vreal *v, bool primitive,
                               const vreal *gradient, size_t stride, vreal *restrict products) {
    const Coefficients at = coefficients(m, q, v);
    EACH_FIELD(f) products[f] = vsplat(-0.0); /* x + (−0) is x, so the compiler drops it */
    EACH_AXIS(j) add_products(m, &at, j, gradient + j * stride, primitive, products);
    subtract_source(m, q, products);
}

DB_INLINE void accumulate(bool first, double weight, const vreal *term, vreal *restrict sum) {
    EACH_FIELD(f) sum[f] = first ? weight * term[f] : sum[f] + weight * term[f];
}

DB_INLINE void add_terms_for(const DbModel *restrict m, size_t length, bool primitive,
                             const vreal *restrict state, const vreal *restrict gradient,
                             double weight, bool first, vreal *restrict terms) {
    for (size_t k = 0; k < length; k += FIELDS) {
        vreal other[FIELDS], term[FIELDS];
        if (primitive)
            to_conserved(m, state + k, other);
        else
            to_primitive(m, state + k, other);
        const vreal *q = primitive ? other : state + k, *v = primitive ? state + k : other;

        accumulate(first, weight, q, terms + DB_TERM_STATE * length + k);
        EACH_AXIS(j) {
            flux(m, q, v, j, term);
            accumulate(first, weight, term, terms + (DB_TERM_FLUX + j) * length + k);
        }
        volume_products(m, q, v, primitive, gradient + k, length, term);
        accumulate(first, weight, term, terms + DB_TERM_PRODUCTS * length + k);
    }
}

static void nodes_add_terms(const DbModel *m, size_t count, bool primitive, const vreal *state,
                            const vreal *gradient, double weight, bool first, vreal *terms) {
    const size_t length = count * FIELDS;
    if (!primitive)
        add_terms_for(m, length, false, state, gradient, weight, first, terms);
    else if (first)
        add_terms_for(m, length, true, state, gradient, weight, true, terms);
    else
        add_terms_for(m, length, true, state, gradient, weight, false, terms);
}

#endif
