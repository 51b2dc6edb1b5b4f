/* The two forms of the equations against each other, and the symmetries that they must have. */
#include "model/states.h"

#include <string.h>

enum { TRIALS = 50, N = DB_VARIABLES };

/* Central differences with this step are good to about 1e-10, for quantities of order 10. */
static const double STEP = 1e-5, DIFFERENCE_ERROR = 1e-7, ROUND_OFF = 1e-12;

typedef struct {
    double v[N], gradient[3 * N];
} Jet;

static Jet random_jet(uint64_t *seed) {
    Jet jet;
    random_primitive(seed, jet.v);
    for (int k = 0; k < 3 * N; k++)
        jet.gradient[k] = uniform(seed, -1, 1);
    return jet;
}

static void rate_of(const DbModel *model, const Jet *jet, double rate[N]) {
    const DbPhysics physics = db_physics(3, model, false);
    const double *const d = jet->gradient;
    double full[DB_MOST_VARIABLES];
    db_point_primitive_rate(&physics, (DbEvent){0}, jet->v, (const double *[]){d, d + N, d + 2 * N},
                            full);
    memcpy(rate, full, N * sizeof *rate);
}

/* The changes of Q and of F_axis that go with the change dv. */
static void differentiate(const DbModel *model, const double *v, const double *dv, int axis,
                          double *dq, double *df) {
    double moved[N], q[2][N];
    DbPointTerms f[2];
    for (int end = 0; end < 2; end++) {
        for (int k = 0; k < N; k++)
            moved[k] = v[k] + (end - 0.5) * STEP * dv[k];
        db_model_to_conserved(model, moved, q[end]);
        f[end] = terms_of(model, q[end], axis, NULL);
    }
    for (int k = 0; k < N; k++) {
        dq[k] = (q[1][k] - q[0][k]) / STEP;
        df[k] = (f[1].flux[k] - f[0].flux[k]) / STEP;
    }
}

/* Without cleaning, ψ has no equation. */
static int variables_of(const DbModel *model) {
    return model->cleaning ? N : DB_PSI;
}

static void conversions_round_trip(void **state) {
    (void)state;
    const DbModel model = model_of(variant_settings(2));
    uint64_t seed = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        double v[N], q[N], back[N];
        random_primitive(&seed, v);
        db_model_to_conserved(&model, v, q);
        db_model_to_primitive(&model, q, back);
        for (int k = 0; k < N; k++)
            assert_near(back[k], v[k], ROUND_OFF);
    }
}

static void the_energy_has_its_three_parts(void **state) {
    (void)state;
    const DbModel model = model_of(variant_settings(0));
    const double v[N] = {4, 2, 1, 2, 2, 3, 0.25, 2, 3, 6};
    double q[N];
    db_model_to_conserved(&model, v, q);
    const double internal = 0.25 * (3 + 4 * 2) / 3 + 0.75 * (3 + 1.4 * 0.1) / 0.4;
    assert_near(q[DB_P], internal + 0.5 * 2.5 * 9 + 0.7 * 7, ROUND_OFF);
    assert_near(db_model_surface_energy(&model, q), 0.7 * 7, ROUND_OFF);
}

static void the_primitive_form_follows_from_the_conservative_one(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS * VARIANTS; trial++) {
        const DbModel model = model_of(variant_settings(trial % VARIANTS));
        const Jet jet = random_jet(&seed);
        double q[N], rate[N], residual[N], dq[N], df[N];
        db_model_to_conserved(&model, jet.v, q);
        rate_of(&model, &jet, rate);
        differentiate(&model, jet.v, rate, 0, residual, df);
        const DbPointTerms at_rest = terms_of(&model, q, 0, NULL);
        for (int axis = 0; axis < 3; axis++) {
            differentiate(&model, jet.v, jet.gradient + axis * N, axis, dq, df);
            const DbPointTerms terms = terms_of(&model, q, axis, dq);
            for (int k = 0; k < N; k++)
                residual[k] += df[k] + terms.products[k];
        }
        for (int k = 0; k < variables_of(&model); k++)
            assert_near(residual[k], at_rest.source[k], DIFFERENCE_ERROR);
    }
}

/* An orthogonal map of a primitive state; ψ also takes its determinant. */
static void turn(const double r[3][3], double determinant, const double *v, double *turned) {
    static const int vectors[] = {DB_U, DB_B, DB_PSI};
    memcpy(turned, v, N * sizeof *v);
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < 3; i++) {
            const double *x = v + vectors[k];
            turned[vectors[k] + i] =
                (k == 2 ? determinant : 1) * (r[i][0] * x[0] + r[i][1] * x[1] + r[i][2] * x[2]);
        }
}

static void assert_covariant(const double r[3][3], double determinant) {
    uint64_t seed = 3;
    for (int trial = 0; trial < TRIALS * VARIANTS; trial++) {
        const DbModel model = model_of(variant_settings(trial % VARIANTS));
        const Jet jet = random_jet(&seed);
        Jet turned = {0};
        double rate[N], expected[N], along[N];
        turn(r, determinant, jet.v, turned.v);
        for (int j = 0; j < 3; j++) {
            turn(r, determinant, jet.gradient + j * N, along);
            for (int k = 0; k < 3 * N; k++)
                turned.gradient[k] += r[k / N][j] * along[k % N];
        }
        rate_of(&model, &jet, rate);
        turn(r, determinant, rate, expected);
        rate_of(&model, &turned, rate);
        for (int k = 0; k < N; k++)
            assert_near(rate[k], expected[k], ROUND_OFF);
    }
}

static void the_equations_are_the_same_after_a_rotation(void **state) {
    (void)state;
    const double r[3][3] = {
        {2. / 3, -1. / 3, 2. / 3}, {2. / 3, 2. / 3, -1. / 3}, {-1. / 3, 2. / 3, 2. / 3}};
    assert_covariant(r, 1);
}

static void the_equations_are_the_same_in_a_mirror_with_the_stated_parities(void **state) {
    (void)state;
    for (int axis = 0; axis < 3; axis++) {
        double r[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, ones[N], parity[N];
        r[axis][axis] = -1;
        assert_covariant((const double(*)[3])r, -1);
        for (int k = 0; k < N; k++)
            ones[k] = 1;
        turn((const double(*)[3])r, -1, ones, parity);
        for (int k = 0; k < N; k++)
            assert_near(db_standard_variables.of[k].parity[axis], parity[k], 0);
    }
}

static void a_moving_observer_sees_only_more_advection(void **state) {
    (void)state;
    const double boost[3] = {0.3, -0.8, 0.5};
    uint64_t seed = 4;
    for (int trial = 0; trial < TRIALS * VARIANTS; trial++) {
        const DbModel model = model_of(variant_settings(trial % VARIANTS));
        Jet jet = random_jet(&seed);
        double expected[N], rate[N];
        rate_of(&model, &jet, expected);
        for (int k = 0; k < 3 * N; k++)
            expected[k % N] -= boost[k / N] * jet.gradient[k];
        for (int axis = 0; axis < 3; axis++)
            jet.v[DB_U + axis] += boost[axis];
        rate_of(&model, &jet, rate);
        for (int k = 0; k < variables_of(&model); k++)
            assert_near(rate[k], expected[k], ROUND_OFF);
    }
}

static void each_defect_is_named(void **state) {
    (void)state;
    const DbModel model = model_of(variant_settings(2));
    const struct {
        int variable;
        double value;
        const char *word;
    } faults[] = {{DB_PSI + 2, NAN, "NaN"},    {DB_U, INFINITY, "infinite"},
                  {DB_ALPHA, 0, "alpha1"},     {DB_ALPHA, 1.001, "alpha1"},
                  {DB_RHO1, -1e-9, "density"}, {DB_RHO2, 0, "density"},
                  {DB_P, 0.1, "p + pi"}};
    uint64_t seed = 5;
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        double v[N], q[N];
        random_primitive(&seed, v);
        db_model_to_conserved(&model, v, q);
        assert_null(db_model_defect(&model, q));
        q[faults[k].variable] = faults[k].value;
        const char *defect = db_model_defect(&model, q);
        assert_that(defect && strstr(defect, faults[k].word), "no word of %s", faults[k].word);
    }
}

static void relaxing_keeps_the_soft_phase_on_its_isentrope_or_changes_nothing(void **state) {
    (void)state;
    const DbModel model = model_of(variant_settings(0));
    const double start[N] = {[DB_RHO1] = 4, [DB_RHO2] = 1, [DB_P] = 1, [DB_ALPHA] = 0.9};
    double before[N], q[N], v[N];
    db_model_to_conserved(&model, start, before);
    memcpy(q, before, sizeof q);
    q[DB_P] *= 0.7;
    db_model_relax(&model, before, q);
    db_model_to_primitive(&model, q, v);
    assert_true(v[DB_P] < 0.9);
    assert_near(v[DB_P] + 0.1, 1.1 * pow(v[DB_RHO2], 1.4), ROUND_OFF);

    memcpy(q, before, sizeof q);
    q[DB_RHO2] = -1e-5;
    db_model_relax(&model, before, q);
    assert_near(q[DB_ALPHA], 0.9, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(conversions_round_trip),
        cmocka_unit_test(the_energy_has_its_three_parts),
        cmocka_unit_test(the_primitive_form_follows_from_the_conservative_one),
        cmocka_unit_test(the_equations_are_the_same_after_a_rotation),
        cmocka_unit_test(the_equations_are_the_same_in_a_mirror_with_the_stated_parities),
        cmocka_unit_test(a_moving_observer_sees_only_more_advection),
        cmocka_unit_test(each_defect_is_named),
        cmocka_unit_test(relaxing_keeps_the_soft_phase_on_its_isentrope_or_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
