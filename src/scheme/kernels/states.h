/* Kernels on states alone: changes of variables, admissibility and speeds. */
#ifndef DROPBENCH_SCHEME_KERNELS_STATES_H
#define DROPBENCH_SCHEME_KERNELS_STATES_H

#include "base/range.h"
#include "model/waves.h"
#include "scheme/kernels/places.h"

static void states_to_primitive(const DbModel *restrict m, size_t count, const vreal *restrict q,
                                vreal *restrict v) {
    for (size_t k = 0; k < count * FIELDS; k += FIELDS)
        to_primitive(m, q + k, v + k);
}

static void states_to_conserved(const DbModel *restrict m, size_t count, const vreal *restrict v,
                                vreal *restrict q) {
    for (size_t k = 0; k < count * FIELDS; k += FIELDS)
        to_conserved(m, v + k, q + k);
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

static DbLaneSet states_survey(const DbModel *m, const DbNodes *nodes, size_t count, const vreal *q,
                               vreal *speed) {
    DbLaneSet admissible = DB_ALL_LANES;
    vreal fastest = vsplat(0);
    for (size_t k = 0; k < count * FIELDS; k += FIELDS) {
        vreal v[FIELDS];
        to_primitive(m, q + k, v);
        admissible &= vmask_lanes(is_admissible(m, q + k, v));
        EACH_AXIS(j) {
            const Spectrum waves = spectrum(m, node_place(nodes, k, 0), q + k, v, j);
            fastest = vmax(fastest, vmax(-waves.lowest, waves.highest));
        }
    }
    *speed = fastest;
    return admissible;
}

static DbLaneSet states_bounds(const DbModel *m, size_t count, const vreal *q,
                               DbRange *restrict primitive, DbRange *restrict conserved) {
    DbLaneSet admissible = DB_ALL_LANES;
    DbRange range[FIELDS];
    EACH_FIELD(f) range[f] = primitive[f];
    for (size_t k = 0; k < count * FIELDS; k += FIELDS) {
        vreal v[FIELDS];
        to_primitive(m, q + k, v);
        admissible &= vmask_lanes(is_in_range(m, q + k, v));
        EACH_FIELD(f) range_include(&range[f], v[f]);
    }
    EACH_FIELD(f) primitive[f] = range[f];
    if (!conserved)
        return admissible;

    EACH_FIELD(f) range[f] = f <= ENERGY ? conserved[f] : range[f]; /* the others are the same */
    for (size_t k = 0; k < count * FIELDS; k += FIELDS)
        EACH_FIELD(f) {
            if (f <= ENERGY)
                range_include(&range[f], q[k + f]);
        }
    EACH_FIELD(f) conserved[f] = range[f];
    return admissible;
}

static void state_scales(const DbModel *m, const DbLocation *where, const vreal *q, bool primitive,
                         double cell_size, vreal *scale) {
    vreal v[FIELDS];
    to_primitive(m, q, v);
    natural_scales(m, cell_centre(where, 0), q, v, primitive, cell_size, scale);
}

#endif
