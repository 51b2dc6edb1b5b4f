/* A real number in each of DB_LANES cells at once. The arithmetic operators act lane by lane, so
 * formulas on `vreal` read as they would on `double`, and no lane's result depends on another. */
#ifndef DROPBENCH_BASE_VREAL_H
#define DROPBENCH_BASE_VREAL_H

#include "base/lanes.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if DB_LANES == 8 && defined(__AVX512DQ__)
#define DB_X86(name) _mm512_##name##_pd
#elif DB_LANES == 4 && defined(__AVX__)
#define DB_X86(name) _mm256_##name##_pd
#elif DB_LANES == 2 && defined(__SSE2__)
#define DB_X86(name) _mm_##name##_pd
#endif
#ifdef DB_X86
#include <immintrin.h>
#endif

typedef double vreal __attribute__((vector_size(DB_LANES * sizeof(double))));
/* All ones where a comparison holds. */
typedef int64_t vmask __attribute__((vector_size(sizeof(vreal))));
/* One bit a lane. */
typedef uint32_t DbLaneSet;

enum { DB_ALL_LANES = (1 << DB_LANES) - 1, DB_CACHE_LINE = 64 };

/* Kernels are built from small functions and short loops that must leave no trace in the code. */
#ifdef __OPTIMIZE__
#define DB_INLINE static inline __attribute__((always_inline, unused))
#else
#define DB_INLINE static inline __attribute__((unused))
#endif
#ifdef __clang__
#define DB_UNROLL
#else
#define DB_UNROLL _Pragma("GCC unroll 24")
#endif

DB_INLINE vreal vsplat(double x) {
    return x - (vreal){0};
}

/* Lane l gets lane l + shift of *x, or anything if there is none. */
DB_INLINE vreal vload_shifted(const vreal *x, int shift) {
#if defined(DB_X86) && DB_LANES == 8 /* where a shifted load would cross two cache lines */
    return _mm512_permutexvar_pd((__m512i)((vmask){0, 1, 2, 3, 4, 5, 6, 7} + shift), *x);
#else
    vreal shifted;
    memcpy(&shifted, (const double *)x + shift, sizeof shifted);
    return shifted;
#endif
}

DB_INLINE vreal vselect(vmask condition, vreal yes, vreal no) {
    return (vreal)((condition & (vmask)yes) | (~condition & (vmask)no));
}

/* a b, rounded on its own. A compiler may fuse either product of a b + c d with the sum, which then
 * differs from c d + a b. Here it can fuse only the zero. */
DB_INLINE vreal vproduct(vreal a, vreal b) {
    return a * b + 0.0;
}

DB_INLINE vreal vabs(vreal x) {
    return (vreal)((vmask)x & INT64_MAX);
}

/* vmin and vmax may drop a NaN: admissibility is always tested apart. */
DB_INLINE vreal vmin(vreal a, vreal b) {
#ifdef DB_X86
    return DB_X86(min)(a, b);
#else
    return vselect(a < b, a, b);
#endif
}

DB_INLINE vreal vmax(vreal a, vreal b) {
#ifdef DB_X86
    return DB_X86(max)(a, b);
#else
    return vselect(a > b, a, b);
#endif
}

DB_INLINE vreal vsqrt(vreal x) {
#ifdef DB_X86
    return DB_X86(sqrt)(x);
#else
    for (int lane = 0; lane < DB_LANES; lane++)
        x[lane] = sqrt(x[lane]);
    return x;
#endif
}

DB_INLINE DbLaneSet vmask_lanes(vmask mask) {
#if defined(DB_X86) && DB_LANES == 8
    return _mm512_movepi64_mask((__m512i)mask);
#elif defined(DB_X86)
    return (DbLaneSet)DB_X86(movemask)((vreal)mask);
#else
    DbLaneSet lanes = 0;
    for (int lane = 0; lane < DB_LANES; lane++)
        lanes |= (DbLaneSet)(mask[lane] != 0) << lane;
    return lanes;
#endif
}

DB_INLINE vmask vmask_of(DbLaneSet lanes) {
    vmask bit = {0};
    DB_UNROLL
    for (int lane = 0; lane < DB_LANES; lane++)
        bit[lane] = 1 << lane;
    return (bit & (int64_t)lanes) != 0;
}

DB_INLINE DbLaneSet db_lane_set(int lane) {
    return (DbLaneSet)1 << lane;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared
#define DB_EACH_LANE(lane, lanes)                                                                  \
    for (int lane = 0; lane < DB_LANES; lane++)                                                    \
        if ((lanes)&db_lane_set(lane))
// NOLINTEND(bugprone-macro-parentheses)

/* Copies some lanes of `count` vectors, and leaves the others. */
DB_INLINE void vcopy_lanes(size_t count, DbLaneSet lanes, const vreal *from, vreal *to) {
    const vmask chosen = vmask_of(lanes);
    for (size_t k = 0; k < count; k++)
        to[k] = vselect(chosen, from[k], to[k]);
}

/* Touches no other lane, so that threads may share a vector. */
DB_INLINE void vset_lane(vreal *x, int lane, double value) {
    ((double *)x)[lane] = value;
}

/* Copies one lane of `count` vectors into one lane of as many others. */
DB_INLINE void vcopy_lane(size_t count, const vreal *from, int from_lane, vreal *to, int to_lane) {
    const double *source = (const double *)from + from_lane;
    double *target = (double *)to + to_lane;
    for (size_t k = 0; k < count; k++)
        target[k * DB_LANES] = source[k * DB_LANES];
}

/* The same from a plain array. */
DB_INLINE void vfill_lane(size_t count, const double *from, vreal *to, int lane) {
    for (size_t k = 0; k < count; k++)
        vset_lane(&to[k], lane, from[k]);
}

DB_INLINE void vcopy(size_t count, const vreal *from, vreal *to) {
    memcpy(to, from, count * sizeof(vreal));
}

DB_INLINE void vclear(size_t count, vreal *x) {
    memset(x, 0, count * sizeof(vreal));
}

/* Takes `count` vectors off the front of a work space. */
DB_INLINE vreal *vtake(vreal **work, size_t count) {
    *work += count;
    return *work - count;
}

/* Zeroed, or NULL. One spare vector lies at each end, so that a load shifted by some lanes stays
 * within the allocation. */
vreal *db_vreals_new(size_t count);
void db_vreals_free(vreal *vectors);

#endif
