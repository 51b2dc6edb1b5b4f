/* cmocka, with assertions on doubles that NaN fails, and seeded random numbers. */
#ifndef DROPBENCH_TESTS_SUPPORT_NUMBERS_H
#define DROPBENCH_TESTS_SUPPORT_NUMBERS_H

#include "base/error.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* The analyzer does not know that a failed test never returns. */
#define assert_that(holds, ...)                                                                    \
    do {                                                                                           \
        if (!(holds)) {                                                                            \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                   \
    assert_that(fabs((actual) - (expected)) <= (tolerance), "%s is %.17g, not %.17g within %.3g",  \
                #actual, (double)(actual), (double)(expected), (double)(tolerance))

/* For a call that names its DbError `error`. */
#define assert_ok(call) assert_that((call) == DB_OK, "%s", error.message)

/* Uniform on [low, high): the top bits of Knuth's 64-bit linear congruential generator. */
static inline double uniform(uint64_t *seed, double low, double high) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(*seed >> 11), -53);
}

#endif
