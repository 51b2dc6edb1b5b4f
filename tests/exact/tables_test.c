/* The tables behind the fast flows: they check themselves, and threads may share them. */
#include "exact/droplet.h"
#include "exact/ellipse.h"
#include "exact/interpolant.h"
#include "exact/riemann.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* exp x, with a kink of the given size at 0.3 */
static void kinked(void *size, double x, double values[]) {
    values[0] = exp(x) + *(double *)size * fabs(x - 0.3);
}

static DbStatus tabulate_kinked(double size, double *at_half) {
    const DbTabulation tabulation = {
        .evaluate = kinked, .context = &size, .components = 1, .upper = 2, .panel_width = 0.5};
    DbInterpolant interpolant;
    DbError error;
    const DbStatus status = db_interpolant_build(&tabulation, &interpolant, &error);
    *at_half = db_interpolant_evaluate(&interpolant, 0, 0.5);
    db_interpolant_release(&interpolant);
    return status;
}

static void an_interpolant_is_exact_or_refused(void **state) {
    (void)state;
    double value = 0;
    assert_int_equal(tabulate_kinked(0, &value), DB_OK);
    assert_true(fabs(value - exp(0.5)) < 2e-15);
    assert_int_equal(tabulate_kinked(1e-9, &value), DB_BAD_INPUT);
    assert_int_equal(tabulate_kinked(NAN, &value), DB_BAD_INPUT);
}

enum { POINTS = 1000 };

static void sample_line(DbFlow flow, int threads, double states[POINTS][DB_VARIABLES]) {
    int failures = 0;
#pragma omp parallel for num_threads(threads) schedule(static, 1) reduction(+ : failures)
    for (int i = 0; i < POINTS; i++) {
        const double x[3] = {4.0 * i / POINTS - 2, 0.1, 0};
        DbError error;
        failures += flow.sample(flow.context, x, 1, states[i], &error) != DB_OK;
    }
    assert_int_equal(failures, 0);
}

static void assert_shareable(DbFlow flow, void (*destroy)(void *)) {
    double alone[POINTS][DB_VARIABLES];
    double shared[POINTS][DB_VARIABLES];
    sample_line(flow, 1, alone);
    sample_line(flow, 3, shared);
    assert_memory_equal(alone, shared, sizeof alone);
    assert_true(alone[0][DB_P] != alone[POINTS / 2][DB_P]);
    destroy((void *)flow.context);
}

static void threads_share_each_flow(void **state) {
    (void)state;
    const DbDrop drop = {.dim = 2, .sigma = 1, .p_atm = 1, .alpha_max = 1, .rho1 = 9, .rho2 = 1};
    const DbDroplet droplet = {.drop = drop, .radius = 1, .k_eps = 0.2};
    const DbEllipse ellipse = {.drop = drop, .rx = 1.1, .ry = 1, .eps = 0.2, .angle = 30};
    const DbRiemann riemann = {.gamma1 = 1.4,
                               .gamma2 = 1.6,
                               .state = {{[DB_RHO1] = 1, 2, [DB_P] = 1, [DB_ALPHA] = 0.5},
                                         {[DB_RHO1] = 1, 2, [DB_P] = 0.1, [DB_ALPHA] = 0.5}}};
    DbFlow flow;
    DbError error;
    assert_int_equal(db_droplet_create(&droplet, &flow, &error), DB_OK);
    assert_shareable(flow, db_droplet_destroy);
    assert_int_equal(db_ellipse_create(&ellipse, &flow, &error), DB_OK);
    assert_shareable(flow, db_ellipse_destroy);
    assert_int_equal(db_riemann_create(&riemann, &flow, &error), DB_OK);
    assert_shareable(flow, db_riemann_destroy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_interpolant_is_exact_or_refused),
        cmocka_unit_test(threads_share_each_flow),
    };
    cmocka_set_message_output(CM_OUTPUT_TAP);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
