/* The formulas at hundreds of digits, against equations that their methods do not use. */
#include "exact/pressure.h"
#include "exact/real.h"
#include "exact/riemann.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

enum { BITS = 4000 };

static DbReal number(const char *text) {
    DbReal x;
    assert_int_equal(mpfr_set_str(db_real_target(&x, BITS), text, 10, MPFR_RNDN), 0);
    return x;
}

typedef struct {
    const DbFormula *formula;
    DbDecimal decimals[DB_FORMULA_MAX_VALUES];
} Results;

static Results evaluate(const DbFormula *formula, const char *const inputs[], int digits) {
    Results results = {.formula = formula};
    DbError error;
    if (db_formula_evaluate(formula, inputs, digits, results.decimals, &error) != DB_OK)
        fail_msg("%s", error.message);
    return results;
}

static DbReal result(const Results *results, const char *name) {
    int i = 0;
    while (strcmp(results->formula->outputs[i], name) != 0)
        i++;
    return number(results->decimals[i].value);
}

static DbReal phat(const char *k, const char *r, int digits) {
    const Results results = evaluate(&db_pressure_formula, (const char *[]){k, r}, digits);
    return result(&results, "phat");
}

static void assert_digits(DbReal actual, DbReal expected, int digits) {
    const DbReal miss = absolute(sub(over(actual, expected), lit(1)));
    assert_true(mpfr_number_p(miss.head));
    assert_true(less(miss, power(number("0.1"), lit(digits))));
}

/* Σ (2n − 1)!! (k²/2)ⁿ is asymptotic, with an error near exp(−1/k²) = 1e-4343. */
static void a_thin_droplets_jump_is_its_series_to_1000_digits(void **state) {
    (void)state;
    DbReal term = number("1");
    DbReal sum = term;
    for (int n = 1; n < 1000; n++) {
        term = mul(term, mul(lit(2 * n - 1), number("0.00005")));
        sum = add(sum, term);
    }
    assert_digits(phat("0.01", "0", 1000), sum, 999);
}

/* A central difference over ±1e-50, in the core, inside, on the interface and far outside */
static void the_pressure_obeys_its_equation_to_90_digits(void **state) {
    (void)state;
    const char *const places[] = {"0.01", "0.09", "0.50", "1.00", "7.00"};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char middle[64];
        char outer[64];
        (void)snprintf(middle, sizeof middle, "%s%048d", places[i], 1);
        (void)snprintf(outer, sizeof outer, "%s%048d", places[i], 2);
        const DbReal drop = sub(phat("0.3", places[i], 160), phat("0.3", outer, 160));
        const DbReal r = number(middle);
        const DbReal z = over(sub(r, lit(1)), number("0.3"));
        const DbReal slope =
            over(exponential(neg(square(z))), mul(mul(root(pi_to(BITS)), number("0.3")), r));
        assert_digits(over(drop, number("2e-50")), slope, 90);
    }
}

static void the_centre_has_the_limit_of_the_regular_part(void **state) {
    (void)state;
    const Results near = evaluate(&db_pressure_formula, (const char *[]){"1/2", "1e-70"}, 80);
    const DbReal pole = mul(result(&near, "log_coefficient"), logarithm(number("1e-70")));
    assert_digits(phat("1/2", "0", 80), add(result(&near, "phat"), pole), 68);
}

static void the_error_estimate_is_a_close_bound(void **state) {
    (void)state;
    const char *const inputs[] = {"1/6", "1.1"};
    const DbReal exact = phat(inputs[0], inputs[1], 120);
    for (int digits = 1; digits <= 60; digits += 7) {
        const Results results = evaluate(&db_pressure_formula, inputs, digits);
        const DbReal miss = absolute(sub(result(&results, "phat"), exact));
        const DbReal estimate = number(results.decimals[0].error);
        assert_true(less(miss, estimate) && less(estimate, mul(lit(2), miss)));
    }
}

/* The closed forms of a pure stiffened gas; the solver integrates its fans numerically. */
static void water_against_air_meets_the_closed_forms_to_100_digits(void **state) {
    (void)state;
    const char *const inputs[] = {"4.4", "6e8", "1.4", "0",  "1", "1000", "1", "0",
                                  "1e9", "0",   "1",   "50", "0", "1e5",  "1"};
    const Results star = evaluate(&db_riemann_formula, inputs, 100);
    const DbReal p = result(&star, "p_star");

    const DbReal sound = root(mul(number("4.4"), number("1.6e6")));
    const DbReal ratio = over(add(p, lit(6e8)), lit(1.6e9));
    const DbReal fall = sub(lit(1), power(ratio, over(number("3.4"), number("8.8"))));
    assert_digits(result(&star, "u_star"), mul(over(sound, number("1.7")), fall), 98);

    const DbReal flux = root(mul(lit(60), add(p, over(number("1e5"), lit(6)))));
    assert_digits(result(&star, "u_star"), over(sub(p, lit(1e5)), flux), 98);
}

/* e = (p + γΠ) / ((γ − 1) ρ), and e − e0 = ½ (p + p0) (1/ρ0 − 1/ρ) */
static void assert_on_hugoniot(const char *gamma, const char *pi, const char *rho0, DbReal rho,
                               DbReal p) {
    const DbReal cohesion = mul(number(gamma), number(pi));
    const DbReal gain =
        sub(over(add(p, cohesion), rho), over(add(lit(1e5), cohesion), number(rho0)));
    const DbReal squeeze = sub(over(lit(1), number(rho0)), over(lit(1), rho));
    assert_digits(over(gain, sub(number(gamma), lit(1))),
                  mul(mul(lit(0.5), add(p, lit(1e5))), squeeze), 290);
}

static void a_mixture_shock_meets_the_jump_conditions_to_290_digits(void **state) {
    (void)state;
    const char *const inputs[] = {"1.5",    "0",    "2.43", "5.3e9", "1.62", "141e9",
                                  "0.5954", "1185", "3622", "100",   "1e5",  "1"};
    const Results shock = evaluate(&db_shock_formula, inputs, 300);
    const DbReal p = result(&shock, "p");
    const DbReal liquid = mul(number("0.5954"), lit(1185));
    const DbReal rho = add(liquid, mul(number("0.4046"), lit(3622)));
    const DbReal inflow = sub(result(&shock, "speed"), lit(100));
    const DbReal outflow = sub(result(&shock, "speed"), result(&shock, "u"));
    assert_digits(inflow, mul(lit(1.5), result(&shock, "sound_speed_ahead")), 290);
    assert_digits(mul(result(&shock, "rho"), outflow), mul(rho, inflow), 290);
    assert_digits(mul(mul(result(&shock, "alpha1"), result(&shock, "rho1")), outflow),
                  mul(liquid, inflow), 290);
    assert_digits(sub(p, lit(1e5)), mul(mul(rho, inflow), sub(inflow, outflow)), 290);
    assert_on_hugoniot("2.43", "5.3e9", "1185", result(&shock, "rho1"), p);
    assert_on_hugoniot("1.62", "141e9", "3622", result(&shock, "rho2"), p);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thin_droplets_jump_is_its_series_to_1000_digits),
        cmocka_unit_test(the_pressure_obeys_its_equation_to_90_digits),
        cmocka_unit_test(the_centre_has_the_limit_of_the_regular_part),
        cmocka_unit_test(the_error_estimate_is_a_close_bound),
        cmocka_unit_test(water_against_air_meets_the_closed_forms_to_100_digits),
        cmocka_unit_test(a_mixture_shock_meets_the_jump_conditions_to_290_digits),
    };
    cmocka_set_message_output(CM_OUTPUT_TAP);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
