/* The coefficients of the schemes, on polynomials, for which they must be exact. */
#include "scheme/picard.h"
#include "scheme/weno.h"
#include "support/numbers.h"

/* Round-off, times the norm of an operator of degree 9. */
static const double EXACT = 1e-12;

static double power_mean(int power, double from, double to) {
    return (pow(to, power + 1) - pow(from, power + 1)) / ((power + 1) * (to - from));
}

static void apply(const DbOperator *a, const vreal *in, vreal *out) {
    db_operator_apply(a, &(DbLines){.outer = 1, .inner = 1}, in, out);
}

static void gauss_rules_have_their_degree_and_no_more(void **state) {
    (void)state;
    for (int count = 1; count <= DB_MAX_NODES + 3; count++) {
        DbQuadrature rule;
        DbError error;
        assert_ok(db_quadrature_init(&rule, count, &error));
        for (int power = 0; power <= 2 * count; power += 2) {
            double sum = 0;
            for (int k = 0; k < count; k++)
                sum += rule.weight[k] * pow(2 * rule.point[k] - 1, power);
            assert_int_equal(fabs(sum - 1.0 / (power + 1)) < 1e-15, power < 2 * count);
        }
    }
}

static void assert_exact_on_power(const DbBasis *basis, int power) {
    const int n = basis->degree + 1, s = basis->subcells;
    vreal in[DB_MAX_NODES], out[DB_MAX_SUBCELLS], back[DB_MAX_NODES];
    for (int k = 0; k < n; k++)
        in[k] = vsplat(pow(basis->nodes.point[k], power));
    apply(&basis->derivative[1], in, out);
    for (int k = 0; k < n; k++)
        assert_near(out[k][0], power * pow(basis->nodes.point[k], power - 1) / 2, EXACT);
    apply(&basis->trace, in, out);
    assert_near(out[0][0], power == 0, EXACT);
    assert_near(out[1][0], 1, EXACT);
    apply(&basis->mean, in, out);
    assert_near(out[0][0], power_mean(power, 0, 1), EXACT);
    apply(&basis->projection, in, out);
    for (int k = 0; k < s; k++)
        assert_near(out[k][0], power_mean(power, (double)k / s, (k + 1.0) / s), EXACT);
    apply(&basis->reconstruction, out, back);
    for (int k = 0; k < n; k++)
        assert_near(back[k][0], in[k][0], EXACT);

    /* ∫ φ lift(a, b) = φ(0) a + φ(1) b */
    vreal lifted[DB_MAX_NODES] = {0};
    db_operator_add(&basis->lift, &(DbLines){.outer = 1, .inner = 1}, 1,
                    (vreal[]){vsplat(3), vsplat(5)}, lifted);
    double integral = 0;
    for (int k = 0; k < n; k++)
        integral += basis->nodes.weight[k] * in[k][0] * lifted[k][0];
    assert_near(integral, 3 * (power == 0) + 5, EXACT);
}

static void operators_are_exact_and_subcells_keep_the_mean(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int degree = 0; degree <= DB_MAX_DEGREE; degree++) {
        DbBasis basis;
        DbError error;
        assert_ok(db_basis_init(&basis, degree, (const double[]){1, 2, 3}, &error));
        assert_int_equal(basis.subcells, 2 * degree + 1);
        for (int power = 0; power <= degree; power++)
            assert_exact_on_power(&basis, power);

        vreal rough[DB_MAX_SUBCELLS], nodes[DB_MAX_NODES], mean;
        double expected = 0;
        for (int k = 0; k < basis.subcells; k++) {
            rough[k] = vsplat(uniform(&seed, 0, 1));
            expected += rough[k][0] / basis.subcells;
        }
        apply(&basis.reconstruction, rough, nodes);
        apply(&basis.mean, nodes, &mean);
        assert_near(mean[0], expected, 1e-15);
    }
}

/* For y' = −y the rate R is y itself. The step that the corrector takes is 1 − dt ȳ. */
static double step_error(const DbPicard *picard, double dt) {
    vreal slices[DB_MAX_NODES + 1] = {vsplat(1), vsplat(1)};
    for (int s = 0; s < picard->sweeps; s++)
        db_sweep_apply(&picard->sweep[s], dt, 1, 1, (vreal[]){vsplat(1)}, slices);
    double mean = 0;
    for (int k = 0; k < picard->average.count; k++)
        mean += picard->average.weight[k] * slices[k + 1][0];
    return fabs(1 - dt * mean - exp(-dt));
}

static void picard_sweeps_give_the_order_in_time(void **state) {
    (void)state;
    for (int order = 1; order <= DB_MAX_NODES; order++)
        for (DbPicardKind kind = DB_PICARD_GROWING; kind <= DB_PICARD_FULL; kind++) {
            DbPicard picard;
            DbError error;
            assert_ok(db_picard_init(&picard, kind, order, &error));
            /* Steps whose errors are far above round-off; the next term then costs under 0.2. */
            const double dt = 0.05 * order;
            const double local_order = log2(step_error(&picard, 2 * dt) / step_error(&picard, dt));
            assert_that(local_order > order + 0.8, "order %d has the local order %g", order,
                        local_order);
        }
}

/* The WENO polynomial of the middle one of 2M + 1 cells: at its nodes, then at its centre. */
static void reconstruct(const DbWeno *weno, const vreal *line, vreal *values) {
    db_weno_apply(weno, false, 1, line + weno->degree, 1, values);
    db_weno_apply(weno, true, 1, line + weno->degree, 1, values + weno->degree + 1);
}

static void assert_weno_exact(const DbWeno *weno, DbWenoData data, const DbQuadrature *nodes) {
    const int degree = weno->degree;
    vreal line[2 * DB_MAX_WENO_DEGREE + 1], values[DB_MAX_WENO_DEGREE + 2];
    for (int power = 0; power <= degree; power++) {
        for (int k = -degree; k <= degree; k++)
            line[k + degree] = vsplat(data == DB_FROM_AVERAGES ? power_mean(power, k, k + 1)
                                                               : pow(k + 0.5, power));
        reconstruct(weno, line, values);
        for (int k = 0; k <= degree + 1; k++)
            assert_near(values[k][0], pow(k > degree ? 0.5 : nodes->point[k], power), 10 * EXACT);
    }
}

/* Beside a jump the smooth stencil takes all the weight, whatever the jump's size and offset. */
static void assert_weno_ignores_jumps(const DbWeno *weno) {
    const int degree = weno->degree;
    vreal line[2 * DB_MAX_WENO_DEGREE + 1], values[DB_MAX_WENO_DEGREE + 2];
    for (int jump_after = 0; jump_after < 2 * degree; jump_after++)
        for (int exponent = -9; exponent <= 9; exponent += 9) {
            const double unit = pow(10, exponent);
            for (int k = 0; k <= 2 * degree; k++)
                line[k] = vsplat(unit * (k > jump_after ? 101 : 100));
            reconstruct(weno, line, values);
            for (int k = 0; k <= degree + 1; k++)
                assert_near(values[k][0], line[degree][0], EXACT * unit);
        }
}

static void weno_is_exact_on_polynomials_and_ignores_jumps(void **state) {
    (void)state;
    for (int degree = 1; degree <= DB_MAX_WENO_DEGREE; degree++)
        for (DbWenoData data = DB_FROM_AVERAGES; data <= DB_FROM_CENTRES; data++) {
            DbWeno weno;
            DbQuadrature nodes;
            DbError error;
            assert_ok(db_weno_init(&weno, degree, data, &error));
            assert_ok(db_quadrature_init(&nodes, degree + 1, &error));
            assert_weno_exact(&weno, data, &nodes);
            assert_weno_ignores_jumps(&weno);
        }
}

/* Jiang and Shu's closed forms for three cells: σ = (13/12) curvature² + slope², and the value at
 * the centre is the average less curvature/24. */
static void weno_of_degree_two_has_the_paper_weights(void **state) {
    (void)state;
    DbWeno weno;
    DbError error;
    assert_ok(db_weno_init(&weno, 2, DB_FROM_AVERAGES, &error));
    const double a[5] = {0.1, 0.35, 0.5, 1.0, 1.4};
    const double slope[3] = {(a[0] - 4 * a[1] + 3 * a[2]) / 2, (a[3] - a[1]) / 2,
                             (4 * a[3] - 3 * a[2] - a[4]) / 2};
    vreal line[5], values[4];
    double total = 0, expected = 0;
    for (int s = 0; s < 3; s++) {
        const double curvature = a[s] - 2 * a[s + 1] + a[s + 2];
        const double weight =
            (s == 1 ? 1e5 : 1) / pow(13 * curvature * curvature / 12 + slope[s] * slope[s], 8);
        total += weight;
        expected += weight * (a[2] - curvature / 24);
    }
    for (int k = 0; k < 5; k++)
        line[k] = vsplat(a[k]);
    reconstruct(&weno, line, values);
    assert_near(values[3][0], expected / total, EXACT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gauss_rules_have_their_degree_and_no_more),
        cmocka_unit_test(operators_are_exact_and_subcells_keep_the_mean),
        cmocka_unit_test(picard_sweeps_give_the_order_in_time),
        cmocka_unit_test(weno_is_exact_on_polynomials_and_ignores_jumps),
        cmocka_unit_test(weno_of_degree_two_has_the_paper_weights),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
