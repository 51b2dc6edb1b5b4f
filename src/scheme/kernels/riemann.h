/* The path-conservative HLL solver, as the fluctuations that it sends to either side:
 *
 *   to the left    −S_L/(S_R − S_L) (ΔF + B ΔQ − S_R ΔQ)
 *   to the right    S_R/(S_R − S_L) (ΔF + B ΔQ − S_L ΔQ)
 *
 * Rusanov's is the case −S_L = S_R, and HLLEM adds the terms of contact.h. The speeds and B, the
 * mean along the segment between the two states, are frozen at the face's mean states; the jumps
 * are taken point by point.
 *
 * The `symmetric` form adds each term to its mirror image first, so that a mirrored face gives the
 * mirrored result to the bit. The two forms differ by round-off. */
#ifndef DROPBENCH_SCHEME_KERNELS_RIEMANN_H
#define DROPBENCH_SCHEME_KERNELS_RIEMANN_H

#include "model/equations.h"
#include "model/waves.h"
#include "scheme/kernels.h"
#include "scheme/kernels/contact.h"
#include "scheme/kernels/places.h"

/* Gauss–Legendre's three points, ½ + (−1, 0, 1) √0.15, and their weights. */
enum { PATH_POINTS = 3, PATH_MIDDLE = 1 };
static const double PATH_POINT[PATH_POINTS] = {0.11270166537925831148, 0.5, 0.88729833462074168852};
static const double PATH_WEIGHT[PATH_POINTS] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

typedef struct {
    vreal q[FIELDS], v[FIELDS];
} Point;

/* Σ weight × state over the points of a face, from both ends of each of its axes. A point in the
 * middle is its own image, and so is taken twice at half the weight. */
DB_INLINE void symmetric_mean(const DbFace *face, const vreal *states, vreal *restrict mean) {
    int rows = 1;
    while (DIM == 3 && rows * rows < face->points)
        rows++;
    const int columns = DIM == 3 ? rows : face->points;
    EACH_FIELD(f) mean[f] = vsplat(0);
    for (int j = 0; 2 * j < rows; j++)
        for (int i = 0; 2 * i < columns; i++) {
            const vreal *row = states + j * columns * FIELDS;
            const vreal *image = states + (rows - 1 - j) * columns * FIELDS;
            const int low = i * FIELDS, high = (columns - 1 - i) * FIELDS;
            const double weight = face->weight[j * columns + i] * (low == high ? 0.5 : 1) *
                                  (row == image && DIM == 3 ? 0.5 : 1);
            EACH_FIELD(f) {
                const vreal pair = row[low + f] + row[high + f];
                mean[f] += weight * (DIM == 3 ? pair + (image[low + f] + image[high + f]) : pair);
            }
        }
}

DB_INLINE void face_mean(const DbModel *m, bool symmetric, const DbFace *face, const vreal *states,
                         Point *mean) {
    EACH_FIELD(f) mean->q[f] = face->weight[0] * states[f];
    if (symmetric && face->points > 1)
        symmetric_mean(face, states, mean->q);
    for (int k = 1; !symmetric && k < face->points; k++)
        EACH_FIELD(f) mean->q[f] += face->weight[k] * states[k * FIELDS + f];
    to_primitive(m, mean->q, mean->v);
}

DB_INLINE void path_point(const DbModel *m, bool symmetric, const Point *from, const Point *to,
                          int s, Point *at) {
    const vreal offset = vsplat((s - PATH_MIDDLE) * (0.5 - PATH_POINT[0]));
    EACH_FIELD(f) {
        const vreal jump = to->q[f] - from->q[f], middle = 0.5 * (from->q[f] + to->q[f]);
        if (symmetric)
            at->q[f] = s == PATH_MIDDLE ? middle : middle + vproduct(offset, jump);
        else
            at->q[f] = from->q[f] + PATH_POINT[s] * jump;
    }
    to_primitive(m, at->q, at->v);
}

DB_INLINE void freeze_path(const DbModel *m, Place place, bool symmetric, const Point *from,
                           const Point *to, Coefficients path[PATH_POINTS]) {
    DB_UNROLL
    for (int s = 0; s < PATH_POINTS; s++) {
        Point at;
        path_point(m, symmetric, from, to, s, &at);
        path[s] = coefficients(m, place, at.q, at.v);
    }
}

/* ΔF + B ΔQ at one point of a face, whose fluxes lie `fluxes` beyond its states. */
DB_INLINE void point_imbalance(const DbModel *m, bool symmetric,
                               const Coefficients path[PATH_POINTS], int axis, const vreal *left,
                               const vreal *right, size_t fluxes, vreal *restrict imbalance) {
    vreal jump[FIELDS], outer[2][FIELDS];
    EACH_FIELD(f) {
        jump[f] = right[f] - left[f];
        imbalance[f] = right[fluxes + f] - left[fluxes + f];
        outer[0][f] = outer[1][f] = vsplat(0);
    }
    jump[U + axis] = imbalance[VELOCITY_FLUX];
    DB_UNROLL
    for (int s = 0; s < PATH_POINTS; s++) {
        vreal share[FIELDS];
        EACH_FIELD(f) share[f] = PATH_WEIGHT[s] * jump[f];
        add_products(m, &path[s], axis, share,
                     symmetric && s != PATH_MIDDLE ? outer[s / 2] : imbalance);
    }
    if (symmetric)
        EACH_FIELD(f) imbalance[f] += outer[0][f] + outer[1][f];
}

/* S_L ≤ 0 ≤ S_R */
DB_INLINE Spectrum fan(const DbModel *m, Place place, bool symmetric, DbFluxKind kind, int axis,
                       const Point *left, const Point *right) {
    const Spectrum l = spectrum(m, place, left->q, left->v, axis);
    const Spectrum r = spectrum(m, place, right->q, right->v, axis);
    if (kind == DB_RUSANOV) {
        const vreal fastest = vmax(vmax(-l.lowest, l.highest), vmax(-r.lowest, r.highest));
        return (Spectrum){-fastest, fastest};
    }
    Point middle;
    path_point(m, symmetric, left, right, PATH_MIDDLE, &middle);
    const Spectrum between = spectrum(m, place, middle.q, middle.v, axis);
    return (Spectrum){vmin(vsplat(0), vmin(l.lowest, between.lowest)),
                      vmax(vsplat(0), vmax(r.highest, between.highest))};
}

DB_INLINE vreal path_mean(vreal first, vreal middle, vreal last) {
    const vreal outer = vsplat(PATH_WEIGHT[0]);
    return vproduct(outer, first) + vproduct(outer, last) + PATH_WEIGHT[PATH_MIDDLE] * middle;
}

DB_INLINE Frozen frozen_face(const DbModel *m, int axis, const Point *left, const Point *right,
                             const Coefficients path[PATH_POINTS], Spectrum s) {
    return (Frozen){.speed = {s.lowest, s.highest},
                    .dilation = {dilation(m, left->v), dilation(m, right->v)},
                    .path_u = path_mean(path[0].u[axis], path[1].u[axis], path[2].u[axis]),
                    .path_dilation =
                        path_mean(path[0].dilation, path[1].dilation, path[2].dilation)};
}

/* Mass would cross a wall unless −S_L = S_R there, and a script's speeds need not be mirrored. */
DB_INLINE Spectrum even_at_walls(const DbFace *face, Spectrum s) {
    if (!SCRIPTED || !face->walls)
        return s;
    const vmask wall = vmask_of(face->walls);
    const vreal fastest = vmax(-s.lowest, s.highest);
    return (Spectrum){vselect(wall, -fastest, s.lowest), vselect(wall, fastest, s.highest)};
}

DB_INLINE void fluctuations_along(const DbModel *restrict m, bool symmetric, const DbFace *face,
                                  int axis, const vreal *restrict left, const vreal *restrict right,
                                  vreal *restrict to_left, vreal *restrict to_right) {
    Point left_mean, right_mean;
    Coefficients path[PATH_POINTS];
    face_mean(m, symmetric, face, left, &left_mean);
    face_mean(m, symmetric, face, right, &right_mean);
    const Place place = face_centre(face->above, axis, 0);
    freeze_path(m, place, symmetric, &left_mean, &right_mean, path);
    const Spectrum s =
        even_at_walls(face, fan(m, place, symmetric, face->flux, axis, &left_mean, &right_mean));
    const vreal over_width = 1 / (s.highest - s.lowest);
    const vreal left_share = -s.lowest * over_width, right_share = s.highest * over_width;

    const size_t fluxes = (size_t)face->points * FIELDS;
    for (size_t k = 0; k < fluxes; k += FIELDS) {
        vreal jump[FIELDS], imbalance[FIELDS];
        EACH_FIELD(f) jump[f] = right[k + f] - left[k + f];
        point_imbalance(m, symmetric, path, axis, left + k, right + k, fluxes, imbalance);
        EACH_FIELD(f) {
            to_left[k + f] = left_share * (imbalance[f] - s.highest * jump[f]);
            to_right[k + f] = right_share * (imbalance[f] - s.lowest * jump[f]);
        }
    }
    if (face->flux == DB_HLLEM) {
        const Frozen frozen = frozen_face(m, axis, &left_mean, &right_mean, path, s);
        restore_contacts(m, &frozen, axis, face->points, left, right, to_left, to_right);
    }
}

DB_INLINE void face_fluctuations(const DbModel *m, bool symmetric, const DbFace *face,
                                 const vreal *left, const vreal *right, vreal *to_left,
                                 vreal *to_right) {
    EACH_AXIS(j) {
        if (j == face->axis)
            fluctuations_along(m, symmetric, face, j, left, right, to_left, to_right);
    }
}

DB_INLINE void face_imbalance(const DbModel *m, bool symmetric, const DbFace *face,
                              const vreal *left, const vreal *right, vreal *imbalance) {
    Point left_mean, right_mean;
    Coefficients path[PATH_POINTS];
    face_mean(m, symmetric, face, left, &left_mean);
    face_mean(m, symmetric, face, right, &right_mean);
    freeze_path(m, face_centre(face->above, face->axis, 0), symmetric, &left_mean, &right_mean,
                path);
    const size_t fluxes = (size_t)face->points * FIELDS;
    for (size_t k = 0; k < fluxes; k += FIELDS)
        point_imbalance(m, symmetric, path, face->axis, left + k, right + k, fluxes, imbalance + k);
}

#define COMPILE_FORM(form, symmetric)                                                              \
    static void form##_fluctuations(const DbModel *m, const DbFace *face, const vreal *left,       \
                                    const vreal *right, vreal *to_left, vreal *to_right) {         \
        face_fluctuations(m, symmetric, face, left, right, to_left, to_right);                     \
    }                                                                                              \
    static void form##_imbalance(const DbModel *m, const DbFace *face, const vreal *left,          \
                                 const vreal *right, vreal *imbalance) {                           \
        face_imbalance(m, symmetric, face, left, right, imbalance);                                \
    }
COMPILE_FORM(ordered, false)
COMPILE_FORM(symmetric, true)
#undef COMPILE_FORM

#endif
