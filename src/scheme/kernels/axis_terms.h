/* The kernel that gives each term of the equations apart, for those who examine a model. */
#ifndef DROPBENCH_SCHEME_KERNELS_AXIS_TERMS_H
#define DROPBENCH_SCHEME_KERNELS_AXIS_TERMS_H

#include "model/equations.h"
#include "model/waves.h"
#include "scheme/kernels.h"
#include "scheme/kernels/places.h"

static void state_axis_terms(const DbModel *m, const DbLocation *where, int axis, const vreal *q,
                             const vreal *dq, DbAxisTerms *terms) {
    const Place place = cell_centre(where, 0);
    vreal v[FIELDS], d[FIELDS];
    to_primitive(m, q, v);
    const Coefficients at = coefficients(m, place, q, v);
    EACH_FIELD(f) {
        d[f] = dq[f];
        terms->products[f] = terms->minus_source[f] = vsplat(0);
    }
    EACH_AXIS(j) {
        if (j != axis)
            continue;
        d[U + j] = (dq[MOMENTUM + j] - v[U + j] * density(dq)) / density(q);
        flux(m, place, q, v, j, terms->flux);
        add_products(m, &at, j, d, terms->products);
        terms->signal_speed = signal_speed(m, place, q, v, j);
    }
    subtract_source(m, place, q, v, terms->minus_source);
}

#endif
