/* MPFR numbers as plain values, so that a formula reads as a formula and nothing needs freeing.
 * A result has the precision of its most precise operand. Private to src/exact and its tests. */
#ifndef DROPBENCH_EXACT_REAL_H
#define DROPBENCH_EXACT_REAL_H

#include <stdbool.h>

#include <mpfr.h>

enum {
    DB_REAL_MAX_BITS = 6144,
    DB_REAL_TABLE_BITS = 128 /* for values that will be rounded to double */
};

typedef struct DbReal {
    mpfr_t head; /* its pointer to the limbs is stale in a copy: read through db_real_view */
    mp_limb_t limbs[DB_REAL_MAX_BITS / GMP_NUMB_BITS];
} DbReal;

/* An operand for MPFR, valid while `x` and `view` are. */
mpfr_srcptr db_real_view(const DbReal *x, mpfr_t view);

/* A destination for MPFR of the given precision. */
mpfr_ptr db_real_target(DbReal *x, long bits);

DbReal db_real_unary(int (*f)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const DbReal *x);
DbReal db_real_binary(int (*f)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t), const DbReal *x,
                      const DbReal *y);

static inline DbReal real(double x, long bits) {
    DbReal result;
    mpfr_set_d(db_real_target(&result, bits), x, MPFR_RNDN);
    return result;
}

/* A constant that a double holds exactly. Combine it with a working number, not with another. */
static inline DbReal lit(double x) {
    return real(x, 53);
}

static inline DbReal pi_to(long bits) {
    DbReal result;
    mpfr_const_pi(db_real_target(&result, bits), MPFR_RNDN);
    return result;
}

static inline long bits_of(DbReal x) {
    return mpfr_get_prec(x.head);
}

static inline double nearest(DbReal x) {
    mpfr_t view;
    return mpfr_get_d(db_real_view(&x, view), MPFR_RNDN);
}

/* −1, 0 or 1 */
static inline int sign(DbReal x) {
    mpfr_t view;
    return (mpfr_sgn)(db_real_view(&x, view));
}

/* The e of 2^(e−1) ≤ |x| < 2^e, and far below any other for zero. */
long db_real_magnitude(const DbReal *x);

/* Whether |x| is below about 2^−bits |scale|. */
static inline bool negligible(DbReal x, DbReal scale, long bits) {
    return sign(x) == 0 || db_real_magnitude(&x) < db_real_magnitude(&scale) - bits;
}

#define DB_REAL_UNARY(name, f)                                                                     \
    static inline DbReal name(DbReal x) {                                                          \
        return db_real_unary(f, &x);                                                               \
    }
#define DB_REAL_BINARY(name, f)                                                                    \
    static inline DbReal name(DbReal x, DbReal y) {                                                \
        return db_real_binary(f, &x, &y);                                                          \
    }

DB_REAL_BINARY(add, mpfr_add)
DB_REAL_BINARY(sub, mpfr_sub)
DB_REAL_BINARY(mul, mpfr_mul)
DB_REAL_BINARY(over, mpfr_div)
DB_REAL_BINARY(power, mpfr_pow)
DB_REAL_BINARY(lesser, mpfr_min)
DB_REAL_BINARY(greater, mpfr_max)
DB_REAL_UNARY(neg, mpfr_neg)
DB_REAL_UNARY(absolute, mpfr_abs)
DB_REAL_UNARY(square, mpfr_sqr)
DB_REAL_UNARY(root, mpfr_sqrt)
DB_REAL_UNARY(exponential, mpfr_exp)
DB_REAL_UNARY(logarithm, mpfr_log)
DB_REAL_UNARY(sine, mpfr_sin)
DB_REAL_UNARY(cosine, mpfr_cos)
DB_REAL_UNARY(error_complement, mpfr_erfc)
DB_REAL_UNARY(nearest_integer, mpfr_rint)

static inline bool less(DbReal x, DbReal y) {
    return sign(sub(x, y)) < 0;
}

/* x − y, and exactly zero where only rounding errors are left, as of 0.3 − 3 × 0.1. */
static inline DbReal cancel(DbReal x, DbReal y) {
    const DbReal difference = sub(x, y);
    const long bits = bits_of(difference);
    return negligible(difference, x, bits - 16) ? real(0, bits) : difference;
}

#endif
