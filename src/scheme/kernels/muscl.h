/* The cells of the low-order finite-volume schemes: constant, and MUSCL–Hancock's linear ones. */
#ifndef DROPBENCH_SCHEME_KERNELS_MUSCL_H
#define DROPBENCH_SCHEME_KERNELS_MUSCL_H

#include "scheme/kernels/terms.h"

DB_INLINE void store_trace(const DbModel *m, const DbLocation *where, const vreal *q,
                           const vreal *v, int axis, int high, vreal *restrict traces) {
    vreal *trace = traces + (size_t)(2 * axis + high) * 2 * FIELDS;
    EACH_FIELD(f) trace[f] = q[f];
    flux(m, face_centre(where, axis, high), q, v, axis, trace + FIELDS);
}

static void cell_constant_traces(const DbModel *restrict m, const DbLocation *where,
                                 const vreal *restrict q, vreal *restrict traces,
                                 vreal *restrict products) {
    vreal v[FIELDS];
    to_primitive(m, q, v);
    EACH_AXIS(j) {
        store_trace(m, where, q, v, j, 0, traces);
        store_trace(m, where, q, v, j, 1, traces);
    }
    EACH_FIELD(f) products[f] = vsplat(0);
    subtract_source(m, cell_centre(where, 0.5), q, v, products);
}

/* The median of a, b and 0. */
DB_INLINE vreal minmod(vreal a, vreal b) {
    return vmax(vmin(a, b), vmin(vmax(a, b), vsplat(0)));
}

DB_INLINE vreal limited_difference(DbSlopeKind kind, vreal left, vreal right) {
    const vreal smaller = minmod(left, right);
    return kind == DB_MINMOD ? smaller : minmod(2 * smaller, 0.5 * (left + right));
}

/* Limited slopes of V, half a step of the primitive form, and the values at the faces then. */
static void cell_muscl_traces(const DbModel *restrict m, const DbLocation *where, DbSlopeKind kind,
                              const vreal *restrict v, const size_t stride[3],
                              const double cell_size[3], double dt, const vreal *source,
                              vreal *restrict traces, vreal *restrict products) {
    vreal gradient[DIM * FIELDS], halfway[FIELDS], q[FIELDS];
    const vreal *d[DIM];
    EACH_AXIS(j) {
        const vreal *before = v - stride[j], *after = v + stride[j];
        const double over_size = 1 / cell_size[j];
        d[j] = &gradient[(size_t)j * FIELDS];
        EACH_FIELD(f) {
            gradient[j * FIELDS + f] =
                over_size * limited_difference(kind, v[f] - before[f], after[f] - v[f]);
        }
    }
    primitive_minus_rate(m, cell_centre(where, 0), v, d, halfway);
    if (source)
        EACH_FIELD(f) halfway[f] -= source[f];
    EACH_FIELD(f) halfway[f] = v[f] - 0.5 * dt * halfway[f];

    EACH_AXIS(j) {
        for (int high = 0; high < 2; high++) {
            vreal at_face[FIELDS];
            EACH_FIELD(f) at_face[f] = halfway[f] + (high - 0.5) * cell_size[j] * d[j][f];
            to_conserved(m, at_face, q);
            store_trace(m, where, q, at_face, j, high, traces);
        }
        const vreal *low = traces + (size_t)j * 4 * FIELDS;
        EACH_FIELD(f) {
            if (conserved_in_products(j) >> f & 1)
                gradient[j * FIELDS + f] = (low[2 * FIELDS + f] - low[f]) * (1 / cell_size[j]);
        }
    }
    to_conserved(m, halfway, q);
    volume_products(m, cell_centre(where, 0.5), q, halfway, d, products);
}

#endif
