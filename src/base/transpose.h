/* Between vectors over cells and one plain array for each cell. Arrays are at least DB_LANES long.
 */
#ifndef DROPBENCH_BASE_TRANSPOSE_H
#define DROPBENCH_BASE_TRANSPOSE_H

#include "base/vreal.h"

/* The lanes of a and b in turn, from lane k on. */
#if DB_LANES == 8
#define DB_IN_TURN(k) (k), (k) + 8, (k) + 1, (k) + 9, (k) + 2, (k) + 10, (k) + 3, (k) + 11
#elif DB_LANES == 4
#define DB_IN_TURN(k) (k), (k) + 4, (k) + 1, (k) + 5
#elif DB_LANES == 2
#define DB_IN_TURN(k) (k), (k) + 2
#else
#define DB_IN_TURN(k) (k)
#endif
#ifdef __clang__
#define DB_ZIP(a, b, k) __builtin_shufflevector(a, b, DB_IN_TURN(k))
#else
#define DB_ZIP(a, b, k) __builtin_shuffle(a, b, (vmask){DB_IN_TURN(k)})
#endif

/* Each perfect shuffle turns the bits of (row, lane) by one place. */
DB_INLINE void vtranspose(vreal rows[DB_LANES]) {
    enum { HALF = DB_LANES / 2 };
    DB_UNROLL
    for (int done = 1; done < DB_LANES; done *= 2) {
        vreal old[DB_LANES];
        DB_UNROLL
        for (int k = 0; k < DB_LANES; k++)
            old[k] = rows[k];
        DB_UNROLL
        for (int k = 0; k < DB_LANES; k++)
            rows[k] = k % 2 ? DB_ZIP(old[k / 2], old[HALF + k / 2], HALF)
                            : DB_ZIP(old[k / 2], old[HALF + k / 2], 0);
    }
}

/* The last square of an array is moved back to end with it. */
DB_INLINE size_t db_square_start(size_t first, size_t count) {
    return first + DB_LANES <= count ? first : count - DB_LANES;
}

/* to[k][lane] = from[lane][k] */
DB_INLINE void vinterleave(size_t count, const double *const from[DB_LANES], vreal *to) {
    for (size_t first = 0; first < count; first += DB_LANES) {
        const size_t k = db_square_start(first, count);
        vreal square[DB_LANES];
        DB_UNROLL
        for (int lane = 0; lane < DB_LANES; lane++)
            memcpy(&square[lane], from[lane] + k, sizeof(vreal));
        vtranspose(square);
        DB_UNROLL
        for (int row = 0; row < DB_LANES; row++)
            to[k + row] = square[row];
    }
}

/* to[lane][offset + k] = from[k][lane], in the lanes that have an array. */
DB_INLINE void vseparate(size_t count, const vreal *from, double *const to[DB_LANES],
                         size_t offset) {
    for (size_t first = 0; first < count; first += DB_LANES) {
        const size_t k = db_square_start(first, count);
        vreal square[DB_LANES];
        DB_UNROLL
        for (int row = 0; row < DB_LANES; row++)
            square[row] = from[k + row];
        vtranspose(square);
        DB_UNROLL
        for (int lane = 0; lane < DB_LANES; lane++)
            if (to[lane])
                memcpy(to[lane] + offset + k, &square[lane], sizeof(vreal));
    }
}

/* As vinterleave, where each array is itself a lane of some vectors, of any length. */
DB_INLINE void vcollect(size_t count, const double *const from[DB_LANES], vreal *to) {
    for (size_t k = 0; k < count; k++) {
        vreal collected = {0};
        DB_UNROLL
        for (int lane = 0; lane < DB_LANES; lane++)
            collected[lane] = from[lane][k * DB_LANES];
        to[k] = collected;
    }
}

#endif
