/* Interval arithmetic, lane by lane. It rounds to nearest, so its users allow for round-off. */
#ifndef DROPBENCH_BASE_RANGE_H
#define DROPBENCH_BASE_RANGE_H

#include "base/vreal.h"

typedef struct {
    vreal least, greatest;
} DbRange;

DB_INLINE DbRange range_empty(void) {
    return (DbRange){vsplat(HUGE_VAL), vsplat(-HUGE_VAL)};
}

DB_INLINE DbRange range_at(vreal x) {
    return (DbRange){x, x};
}

DB_INLINE DbRange range_union(DbRange a, DbRange b) {
    return (DbRange){vmin(a.least, b.least), vmax(a.greatest, b.greatest)};
}

DB_INLINE void range_include(DbRange *a, vreal x) {
    *a = range_union(*a, range_at(x));
}

DB_INLINE DbRange range_widened(DbRange a, vreal margin) {
    return (DbRange){a.least - margin, a.greatest + margin};
}

DB_INLINE vreal range_middle(DbRange a) {
    return 0.5 * (a.least + a.greatest);
}

DB_INLINE vreal range_radius(DbRange a) {
    return 0.5 * (a.greatest - a.least);
}

/* max |x| */
DB_INLINE vreal range_size(DbRange a) {
    return vmax(-a.least, a.greatest);
}

DB_INLINE DbRange range_negated(DbRange a) {
    return (DbRange){-a.greatest, -a.least};
}

DB_INLINE DbRange range_sum(DbRange a, DbRange b) {
    return (DbRange){a.least + b.least, a.greatest + b.greatest};
}

/* Where b > 0. */
DB_INLINE DbRange range_quotient(DbRange a, DbRange b) {
    return (DbRange){a.least / vselect(a.least < 0, b.least, b.greatest),
                     a.greatest / vselect(a.greatest > 0, b.least, b.greatest)};
}

#endif
