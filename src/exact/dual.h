/* Forward-mode automatic differentiation: numbers value + ε slope, with ε² = 0. */
#ifndef DROPBENCH_EXACT_DUAL_H
#define DROPBENCH_EXACT_DUAL_H

#include <math.h>

typedef struct {
    double value, slope;
} DbDual;

static inline DbDual dual_add(DbDual a, DbDual b) {
    return (DbDual){a.value + b.value, a.slope + b.slope};
}

static inline DbDual dual_sub(DbDual a, DbDual b) {
    return (DbDual){a.value - b.value, a.slope - b.slope};
}

static inline DbDual dual_mul(DbDual a, DbDual b) {
    return (DbDual){a.value * b.value, a.slope * b.value + a.value * b.slope};
}

static inline DbDual dual_div(DbDual a, DbDual b) {
    const double inverse = 1 / b.value, ratio = a.value * inverse;
    return (DbDual){ratio, (a.slope - ratio * b.slope) * inverse};
}

static inline DbDual dual_scale(double factor, DbDual a) {
    return (DbDual){factor * a.value, factor * a.slope};
}

/* The straight line that is `at_zero` at a = 0 and `at_one` at a = 1. */
static inline DbDual dual_blend(double at_zero, double at_one, DbDual a) {
    return (DbDual){at_zero + (at_one - at_zero) * a.value, (at_one - at_zero) * a.slope};
}

static inline DbDual dual_dot(const DbDual a[3], const DbDual b[3]) {
    return dual_add(dual_add(dual_mul(a[0], b[0]), dual_mul(a[1], b[1])), dual_mul(a[2], b[2]));
}

static inline DbDual dual_length(const DbDual a[3]) {
    const DbDual square = dual_dot(a, a);
    const double length = sqrt(square.value);
    return (DbDual){length, length > 0 ? square.slope / (2 * length) : 0};
}

#endif
