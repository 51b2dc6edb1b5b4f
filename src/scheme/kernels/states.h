/* Kernels on states alone: changes of variables, admissibility and speeds. */
#ifndef DROPBENCH_SCHEME_KERNELS_STATES_H
#define DROPBENCH_SCHEME_KERNELS_STATES_H

#include "model/waves.h"

static void states_to_primitive(const DbModel *restrict m, size_t count, const vreal *restrict q,
                                vreal *restrict v) {
    for (size_t k = 0; k < count * FIELDS; k += FIELDS)
        to_primitive(m, q + k, v + k);
}

static DbLaneSet states_admissible(const DbModel *m, size_t count, const vreal *q) {
    DbLaneSet admissible = DB_ALL_LANES;
    for (size_t k = 0; k < count * FIELDS; k += FIELDS) {
        vreal v[FIELDS];
        to_primitive(m, q + k, v);
        admissible &= vmask_lanes(is_admissible(m, q + k, v));
    }
    return admissible;
}

static DbLaneSet states_survey(const DbModel *m, size_t count, const vreal *q, vreal *speed) {
    DbLaneSet admissible = DB_ALL_LANES;
    vreal fastest = vsplat(0);
    for (size_t k = 0; k < count * FIELDS; k += FIELDS) {
        vreal v[FIELDS];
        to_primitive(m, q + k, v);
        admissible &= vmask_lanes(is_admissible(m, q + k, v));
        EACH_AXIS(j) {
            const Spectrum waves = spectrum(m, q + k, v, j);
            fastest = vmax(fastest, vmax(-waves.lowest, waves.highest));
        }
    }
    *speed = fastest;
    return admissible;
}

DB_INLINE DbLaneSet find_bounds(const DbModel *m, size_t count, const vreal *q, bool primitive,
                                vreal *restrict bounds) {
    DbLaneSet admissible = DB_ALL_LANES;
    vreal least[FIELDS], greatest[FIELDS];
    EACH_FIELD(f) {
        least[f] = bounds[f];
        greatest[f] = bounds[FIELDS + f];
    }
    for (size_t k = 0; k < count * FIELDS; k += FIELDS) {
        vreal v[FIELDS];
        to_primitive(m, q + k, v);
        admissible &= vmask_lanes(is_in_range(m, q + k, v));
        EACH_FIELD(f) {
            least[f] = vmin(least[f], primitive ? v[f] : q[k + f]);
            greatest[f] = vmax(greatest[f], primitive ? v[f] : q[k + f]);
        }
    }
    EACH_FIELD(f) {
        bounds[f] = least[f];
        bounds[FIELDS + f] = greatest[f];
    }
    return admissible;
}

static DbLaneSet states_bounds(const DbModel *m, size_t count, const vreal *q, bool primitive,
                               vreal *bounds) {
    return primitive ? find_bounds(m, count, q, true, bounds)
                     : find_bounds(m, count, q, false, bounds);
}

static void state_scales(const DbModel *m, const vreal *q, bool primitive, double cell_size,
                         vreal *scale) {
    vreal v[FIELDS];
    to_primitive(m, q, v);
    natural_scales(m, q, v, primitive, cell_size, scale);
}

#endif
