#include "base/sum.h"
#include "support/numbers.h"

#include <float.h>

static double sum_of(size_t count, const double *terms) {
    DbSum sum = {0};
    for (size_t k = 0; k < count; k++)
        db_sum_add(&sum, terms[k]);
    return (double)db_sum_value(&sum);
}

#define SUM(...) sum_of(sizeof((double[]){__VA_ARGS__}) / sizeof(double), (double[]){__VA_ARGS__})

static void one_term_comes_back_at_every_exponent(void **state) {
    (void)state;
    for (int exponent = DBL_MIN_EXP - DBL_MANT_DIG; exponent < DBL_MAX_EXP; exponent++) {
        const double term = ldexp(2 - DBL_EPSILON, exponent);
        assert_true(SUM(term) == term && SUM(-term) == -term);
    }
}

static void nothing_is_lost_to_cancellation(void **state) {
    (void)state;
    assert_true(SUM(1e300, 1e-300, -1e300) == 1e-300);
    assert_true(SUM(DBL_MAX, DBL_MAX, -DBL_MAX, -3, -DBL_MAX) == -3);
    assert_true(SUM(0.1, -0.1) == 0);
}

static void many_terms_carry(void **state) {
    (void)state;
    DbSum sum = {0};
    for (int k = 0; k < 1 << 20; k++)
        db_sum_add(&sum, -0.1);
    assert_true((double)db_sum_value(&sum) == -0.1 * (1 << 20));
}

static void what_is_not_finite_stays(void **state) {
    (void)state;
    assert_true(isnan(SUM(1, NAN, 1)));
    assert_true(isnan(SUM(HUGE_VAL, -HUGE_VAL)));
    assert_true(SUM(1, -HUGE_VAL) == -HUGE_VAL);
    assert_true(SUM(HUGE_VAL, -1) == HUGE_VAL);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(one_term_comes_back_at_every_exponent),
                                       cmocka_unit_test(nothing_is_lost_to_cancellation),
                                       cmocka_unit_test(many_terms_carry),
                                       cmocka_unit_test(what_is_not_finite_stays)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
