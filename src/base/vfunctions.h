/* Elementary functions of a vreal, for scripted models. No lane's result depends on another.
 * Each is within a few units in the last place, except that the error of x^y grows with |y log x|,
 * and that beyond 2²⁰ a sine or cosine is only as good as the last place of its argument. */
#ifndef DROPBENCH_BASE_VFUNCTIONS_H
#define DROPBENCH_BASE_VFUNCTIONS_H

#include "base/vreal.h"

/* Inlined at every use, they would take long to compile. Equal calls are still made only once. */
#define DB_FUNCTION static __attribute__((const, noinline, unused))

typedef uint64_t vbits __attribute__((vector_size(sizeof(vreal))));

/* Adding this rounds a number to a whole one, which then stands in the lowest bits. */
static const double DB_ROUNDER = 0x1.8p52;
/* ln 2 and π/2 as sums. The leading parts have 32 bits, so that their multiples are exact. */
static const double DB_LN2[2] = {0x1.62e42ffp-1, -0x1.718432a1b0e26p-35};
static const double DB_HALF_PI[3] = {0x1.921fb544p0, 0x1.0b4611a6p-34, 0x1.3198a2e037073p-69};

/* Σ c_k x^k */
DB_INLINE vreal vpolynomial(int count, const double *c, vreal x) {
    vreal sum = vsplat(c[count - 1]);
    DB_UNROLL
    for (int k = count - 2; k >= 0; k--)
        sum = sum * x + c[k];
    return sum;
}

DB_INLINE vreal vround(vreal x) {
    return (x + DB_ROUNDER) - DB_ROUNDER;
}

/* 2^k, for a whole k from −1022 to 1023. */
DB_INLINE vreal vtwo_to(vreal k) {
    return (vreal)((vbits)(k + (DB_ROUNDER + 1023)) << 52);
}

/* e^r − 1, where x = k ln 2 + r. */
DB_INLINE vreal vexp_remainder(vreal x, vreal *k) {
    static const double taylor[12] = {1. / 2,       1. / 6,        1. / 24,        1. / 120,
                                      1. / 720,     1. / 5040,     1. / 40320,     1. / 362880,
                                      1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800};
    *k = vround(x * (1 / (DB_LN2[0] + DB_LN2[1])));
    const vreal r = (x - *k * DB_LN2[0]) - *k * DB_LN2[1];
    return r + r * r * vpolynomial(12, taylor, r);
}

/* 2^k comes in two halves, so that the product may overflow or vanish as e^x does. */
DB_FUNCTION vreal vexp(vreal x) {
    vreal k;
    x = vselect(x > 710, vsplat(710), vselect(x < -746, vsplat(-746), x));
    const vreal mantissa = 1 + vexp_remainder(x, &k), half = vround(0.5 * k);
    return mantissa * vtwo_to(half) * vtwo_to(k - half);
}

/* tanh |x| = e/(e + 2), with e = exp 2|x| − 1. */
DB_FUNCTION vreal vtanh(vreal x) {
    vreal k;
    const vreal remainder = vexp_remainder(vselect(vabs(x) > 20, vsplat(40), 2 * vabs(x)), &k);
    const vreal e = vtwo_to(k) * remainder + (vtwo_to(k) - 1);
    return (vreal)((vmask)(e / (e + 2)) | ((vmask)x & INT64_MIN));
}

/* With x = 2^k m and √½ ≤ m < √2, log m = 2 artanh s for s = (m − 1)/(m + 1). */
DB_FUNCTION vreal vlog(vreal x) {
    static const double taylor[10] = {2. / 3,  2. / 5,  2. / 7,  2. / 9,  2. / 11,
                                      2. / 13, 2. / 15, 2. / 17, 2. / 19, 2. / 21};
    const vmask tiny = x < 0x1p-1022;
    const vbits bits = (vbits)vselect(tiny, x * 0x1p54, x), one = (vbits)vsplat(1);
    const vbits biased = (bits + (one - (vbits)vsplat(sqrt(0.5)))) >> 52;
    const vreal m = (vreal)(bits - (biased << 52) + one), s = (m - 1) / (m + 1);
    const vreal k = (vreal)(biased | (vbits)vsplat(DB_ROUNDER)) -
                    vselect(tiny, vsplat(DB_ROUNDER + 1023 + 54), vsplat(DB_ROUNDER + 1023));
    const vreal rest = s * (s * s) * vpolynomial(10, taylor, s * s) + k * DB_LN2[1];
    const vreal special = vselect(x == 0, vsplat(-HUGE_VAL), vselect(x < 0, vsplat(NAN), x));
    return vselect((x > 0) & (x < HUGE_VAL), k * DB_LN2[0] + (2 * s + rest), special);
}

/* For x ≥ 0. */
DB_FUNCTION vreal vpow(vreal x, vreal y) {
    return vselect(y == 0, vsplat(1), vexp(y * vlog(x)));
}

/* sin(x + quarters π/2), which with x = k π/2 + r is ± sin r or ± cos r. It is NaN where the last
 * place of x leaves no phase. */
DB_INLINE vreal vsin_turned(vreal x, int quarters) {
    static const double odd[8] = {
        -1. / 6,        1. / 120,        -1. / 5040,          1. / 362880,
        -1. / 39916800, 1. / 6227020800, -1. / 1307674368000, 1. / 355687428096000};
    static const double even[8] = {
        -1. / 2,       1. / 24,        -1. / 720,         1. / 40320,
        -1. / 3628800, 1. / 479001600, -1. / 87178291200, 1. / 20922789888000};
    x = vselect(vabs(x) < 0x1p50, x, vsplat(NAN));
    const vreal k = vround(x * (1 / (DB_HALF_PI[0] + DB_HALF_PI[1])));
    const vreal r = ((x - k * DB_HALF_PI[0]) - k * DB_HALF_PI[1]) - k * DB_HALF_PI[2], r2 = r * r;
    const vreal sine = r + r * r2 * vpolynomial(8, odd, r2);
    const vreal cosine = 1 + r2 * vpolynomial(8, even, r2);
    const vbits turns = (vbits)(k + (DB_ROUNDER + quarters));
    return (vreal)((vbits)vselect((vmask)((turns & 1) != 0), cosine, sine) ^ (turns & 2) << 62);
}

DB_FUNCTION vreal vsin(vreal x) {
    return vsin_turned(x, 0);
}

DB_FUNCTION vreal vcos(vreal x) {
    return vsin_turned(x, 1);
}

DB_FUNCTION vreal vatan(vreal x) {
    for (int lane = 0; lane < DB_LANES; lane++)
        x[lane] = atan(x[lane]);
    return x;
}

#endif
