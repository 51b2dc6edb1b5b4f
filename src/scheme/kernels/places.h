/* The places at which the kernels evaluate the model. τ is a fraction of the step. */
#ifndef DROPBENCH_SCHEME_KERNELS_PLACES_H
#define DROPBENCH_SCHEME_KERNELS_PLACES_H

#include "model/state.h"
#include "scheme/location.h"

DB_INLINE Place place_at(const DbLocation *where, const double xi[DIM], double tau) {
    Place place = {0};
    if (PLACED) {
        EACH_AXIS(j) place.x[j] = where->origin[j] + (where->cell[j] + xi[j]) * where->size[j];
        place.t = vsplat(where->time + tau * where->dt);
    }
    return place;
}

DB_INLINE Place cell_centre(const DbLocation *where, double tau) {
    return place_at(where, (const double[]){0.5, 0.5, 0.5}, tau);
}

/* In the middle of the step. */
DB_INLINE Place face_centre(const DbLocation *where, int axis, int high) {
    double xi[DIM];
    EACH_AXIS(j) xi[j] = j == axis ? high : 0.5;
    return place_at(where, xi, 0.5);
}

/* That of the state which starts at k in an array over the nodes. */
DB_INLINE Place node_place(const DbNodes *nodes, size_t k, double tau) {
    if (!PLACED)
        return (Place){0};
    double xi[DIM];
    unsigned index = nodes->first + (unsigned)k / FIELDS;
    EACH_AXIS(j) {
        xi[j] = nodes->xi[j < DIM - 1 ? index % nodes->per_axis : index];
        index /= nodes->per_axis;
    }
    return place_at(nodes->where, xi, tau);
}

#endif
