/* The vector functions that scripted models call, against the C library's. */
#include "base/vfunctions.h"

#include "support/numbers.h"

#include <float.h>
#include <stdbool.h>

typedef struct {
    const char *name;
    vreal (*ours)(vreal);
    double (*theirs)(double);
} Function;

static const Function FUNCTIONS[] = {{"exp", vexp, exp},
                                     {"log", vlog, log},
                                     {"sin", vsin, sin},
                                     {"cos", vcos, cos},
                                     {"tanh", vtanh, tanh}};
enum { COUNT = sizeof FUNCTIONS / sizeof *FUNCTIONS };

/* A series and its reduction round some five times, and the library once. */
static void assert_agrees(const Function *function, vreal x) {
    const vreal ours = function->ours(x);
    for (int lane = 0; lane < DB_LANES; lane++) {
        const bool periodic = function->theirs == sin || function->theirs == cos;
        const double phase = periodic && fabs(x[lane]) > 0x1p20 ? fabs(x[lane]) : 0;
        const double y = ours[lane], expected = phase < 0x1p50 ? function->theirs(x[lane]) : NAN;
        const double tolerance = DBL_EPSILON * (3 * fabs(expected) + phase) + DBL_TRUE_MIN;
        assert_that(isfinite(expected) ? fabs(y - expected) <= tolerance
                                       : y == expected || (isnan(y) && isnan(expected)),
                    "%s(%a) is %a, not %a", function->name, x[lane], y, expected);
        const double alone = function->ours(vsplat(x[lane]))[0];
        assert_that(alone == y || isnan(y), "%s(%a) depends on its lane", function->name, x[lane]);
    }
}

static void test_numbers_of_every_size(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int sample = 0; sample < 20000; sample++) {
        const double reach = sample % 4 ? 12 : sample % 8 ? 30 : 1023;
        vreal x;
        for (int lane = 0; lane < DB_LANES; lane++)
            x[lane] = ldexp(uniform(&seed, -1, 1), (int)uniform(&seed, -reach, reach));
        for (int f = 0; f < COUNT; f++)
            assert_agrees(&FUNCTIONS[f], x);
    }
}

static void test_special_values(void **state) {
    (void)state;
    const double special[] = {0, 1, 709.7, 709.8, 745, DBL_TRUE_MIN, DBL_MAX, HUGE_VAL, NAN};
    for (size_t k = 0; k < sizeof special / sizeof *special; k++)
        for (int f = 0; f < COUNT; f++) {
            assert_agrees(&FUNCTIONS[f], vsplat(special[k]));
            assert_agrees(&FUNCTIONS[f], vsplat(-special[k]));
        }
}

static void test_powers(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int sample = 0; sample < 1000; sample++) {
        const double x = exp(uniform(&seed, -20, 20)), y = uniform(&seed, -5, 5);
        assert_near(vpow(vsplat(x), vsplat(y))[0] / pow(x, y), 1,
                    3 * DBL_EPSILON * (1 + fabs(y * log(x))));
    }
    assert_near(vpow(vsplat(0), vsplat(1.4))[0], 0, 0);
    assert_near(vpow(vsplat(0), vsplat(0))[0], 1, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_numbers_of_every_size),
                                       cmocka_unit_test(test_special_values),
                                       cmocka_unit_test(test_powers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
