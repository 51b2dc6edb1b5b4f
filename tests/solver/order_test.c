/* Design order on a nonlinear sound wave in the mixture, which solves every variant exactly.
 *
 * Each phase keeps its entropy and its mass fraction, the velocity along the wave is ∫ dp/(ρa), and
 * a pressure travels at u + a. The field b lies along the wave and is compressed like ρ: it has no
 * curl, and its stresses cancel. */
#include "measure/errors.h"
#include "model/states.h"
#include "solver/advance.h"

static const double P0 = 1, ALPHA0 = 0.4, RHO0[2] = {3, 1}, AMPLITUDE = 0.05, DURATION = 0.1;
static const double STREAM[3] = {0.3, -0.2, 0.1}, SIDES[3] = {1, 1.25, 1.5};

/* The wave is periodic and analytic, so a few Fourier modes hold it to round-off. */
enum { MODES = 16, SAMPLES = 2 * MODES, PROFILES = 6 };
enum { OF_RHO1, OF_RHO2, OF_ALPHA, OF_P, OF_RHO, OF_U };

typedef struct {
    DbModelSettings fluids;
    double wavenumber, direction[3];
    double cosine[2][MODES][PROFILES], sine[2][MODES][PROFILES]; /* at the start and at the end */
} Wave;

/* In Allaire's model the mixture is one stiffened gas, and α1 stays. */
static double frozen_isentrope(const DbModelSettings *fluids, double p, double *profile) {
    double heat = 0, cohesion = 0;
    for (int k = 0; k < 2; k++) {
        const double share = (k ? 1 - ALPHA0 : ALPHA0) / (fluids->gamma[k] - 1);
        heat += share;
        cohesion += share * fluids->gamma[k] * fluids->pi[k];
    }
    const double gamma = 1 + 1 / heat, pi = cohesion / (gamma * heat);
    for (int k = 0; k < 2; k++)
        profile[k] = RHO0[k] * pow((p + pi) / (P0 + pi), 1 / gamma);
    profile[OF_P] = p;
    profile[OF_ALPHA] = ALPHA0;
    profile[OF_RHO] = ALPHA0 * profile[0] + (1 - ALPHA0) * profile[1];
    return sqrt(gamma * (p + pi) / profile[OF_RHO]);
}

/* Fills all profiles but the velocity, and returns the sound speed. */
static double isentrope(const Wave *wave, double p, double *profile) {
    if (wave->fluids.allaire)
        return frozen_isentrope(&wave->fluids, p, profile);
    double volume[2], softness = 0;
    for (int k = 0; k < 2; k++) {
        const double gamma = wave->fluids.gamma[k], pi = wave->fluids.pi[k];
        profile[k] = RHO0[k] * pow((p + pi) / (P0 + pi), 1 / gamma);
        volume[k] = (k ? 1 - ALPHA0 : ALPHA0) * RHO0[k] / profile[k];
        softness += volume[k] / (gamma * (p + pi));
    }
    const double total = volume[0] + volume[1];
    profile[OF_P] = p;
    profile[OF_ALPHA] = volume[0] / total;
    profile[OF_RHO] = (volume[0] * profile[0] + volume[1] * profile[1]) / total;
    return sqrt(total / (softness * profile[OF_RHO]));
}

static void solve_wave(const Wave *wave, const DbQuadrature *rule, double phase, double t,
                       double *profile) {
    double speed = 0;
    for (int iteration = 0; iteration < 15; iteration++) {
        const double p = P0 + AMPLITUDE * sin(phase - wave->wavenumber * speed * t);
        double u = 0;
        for (int k = 0; k < rule->count; k++) {
            const double a = isentrope(wave, P0 + rule->point[k] * (p - P0), profile);
            u += rule->weight[k] * (p - P0) / (profile[OF_RHO] * a);
        }
        speed = u + isentrope(wave, p, profile);
        profile[OF_U] = u;
    }
}

static void make_wave(Wave *wave, int dim, DbModelSettings fluids) {
    DbQuadrature rule;
    DbError error;
    assert_ok(db_quadrature_init(&rule, 6, &error));
    *wave = (Wave){.fluids = fluids};
    for (int axis = 0; axis < dim; axis++)
        wave->wavenumber = hypot(wave->wavenumber, 2 * M_PI / SIDES[axis]);
    for (int axis = 0; axis < dim; axis++)
        wave->direction[axis] = 2 * M_PI / SIDES[axis] / wave->wavenumber;
    for (int k = 0; k < 2 * SAMPLES; k++) {
        const int end = k / SAMPLES;
        const double phase = 2 * M_PI * k / SAMPLES;
        double profile[PROFILES];
        solve_wave(wave, &rule, phase, end * DURATION, profile);
        for (int m = 0; m < MODES; m++)
            for (int i = 0; i < PROFILES; i++) {
                wave->cosine[end][m][i] += (m ? 2 : 1) * profile[i] * cos(m * phase) / SAMPLES;
                wave->sine[end][m][i] += 2 * profile[i] * sin(m * phase) / SAMPLES;
            }
    }
}

static DbStatus sample_wave(const void *context, const double x[3], double t,
                            double v[DB_VARIABLES], DbError *error) {
    (void)error;
    const Wave *wave = context;
    double phase = 0, profile[PROFILES] = {0}, c = 1, s = 0;
    for (int axis = 0; axis < 3; axis++)
        phase += wave->wavenumber * wave->direction[axis] * (x[axis] - STREAM[axis] * t);
    const double c1 = cos(phase), s1 = sin(phase);
    for (int m = 0; m < MODES; m++) {
        for (int i = 0; i < PROFILES; i++)
            profile[i] += wave->cosine[t > 0][m][i] * c + wave->sine[t > 0][m][i] * s;
        const double next = c * c1 - s * s1;
        s = s * c1 + c * s1;
        c = next;
    }
    memset(v, 0, DB_VARIABLES * sizeof *v);
    v[DB_RHO1] = profile[OF_RHO1];
    v[DB_RHO2] = profile[OF_RHO2];
    v[DB_P] = profile[OF_P];
    v[DB_ALPHA] = profile[OF_ALPHA];
    for (int axis = 0; axis < 3; axis++) {
        v[DB_U + axis] = STREAM[axis] + profile[OF_U] * wave->direction[axis];
        v[DB_B + axis] = 0.5 * profile[OF_RHO] * wave->direction[axis];
    }
    return DB_OK;
}

static DbErrors errors_on(DbSettings settings, const Wave *wave, int cells) {
    for (int axis = 0; axis < 3; axis++) {
        settings.mesh.cells[axis] = cells;
        settings.mesh.upper[axis] = SIDES[axis];
    }
    const DbFlow flow = {.sample = sample_wave, .context = wave};
    DbSolver *solver;
    DbStop stop;
    DbErrors errors;
    DbError error;
    assert_ok(db_solver_new(&solver, &settings, &flow, &error));
    assert_ok(db_solver_advance(solver, &(DbGoal){DURATION, HUGE_VAL, INT64_MAX, HUGE_VAL}, &stop,
                                &error));
    assert_int_equal(stop, DB_AT_TIME);
    assert_ok(db_measure_errors(solver, &flow, &errors, &error));
    db_solver_free(solver);
    return errors;
}

/* Half an order is what DG may lose in theory, and it tells any order from the one below. */
static void assert_order(DbSettings settings, int coarse, int fine) {
    static const int judged[] = {DB_RHO1, DB_RHO2, DB_U, DB_P, DB_ALPHA, DB_B};
    Wave wave;
    make_wave(&wave, settings.mesh.dim, settings.model);
    const DbErrors errors[2] = {errors_on(settings, &wave, coarse),
                                errors_on(settings, &wave, fine)};
    for (size_t k = 0; k < sizeof judged / sizeof *judged; k++) {
        if (settings.model.allaire && judged[k] == DB_ALPHA) { /* uniform, so to round-off */
            assert_true(errors[1].conserved[DB_ALPHA].l1 < 1e-12);
            continue;
        }
        const double ratio = errors[0].conserved[judged[k]].l1 / errors[1].conserved[judged[k]].l1;
        const double order = log(ratio) / log((double)fine / coarse);
        assert_that(order > settings.ader.degree + 0.5,
                    "%s has order %.2f at degree %d (variant %d, flux %d, predictor %d)",
                    db_conserved_name(judged[k]), order, settings.ader.degree,
                    settings.model.variant, settings.flux, settings.ader.predictor);
    }
}

/* Choices 0 to 31 are all combinations; the first multiples of 7 have each at least once. */
static DbSettings settings_of(int dim, DbSchemeKind scheme, int degree, int choice) {
    DbSettings settings = db_settings_default();
    settings.mesh.dim = dim;
    settings.scheme = scheme;
    settings.model = variant_settings(choice % VARIANTS);
    settings.flux = choice / VARIANTS % 2;
    settings.ader = (DbAderSettings){.degree = degree, .predictor = choice / VARIANTS / 2 % 2};
    settings.threads = 1;
    return settings;
}

static void dg_in_1d_with_every_flux_predictor_and_model(void **state) {
    (void)state;
    for (int choice = 0; choice < 4 * VARIANTS; choice++)
        assert_order(settings_of(1, DB_SCHEME_DG, 3, choice), 16, 32);
}

static void dg_in_1d_of_every_degree_with_both_kinds_of_sweep(void **state) {
    (void)state;
    static const int coarse[DB_MAX_DEGREE + 1] = {64, 32, 32, 16, 16, 8, 8, 6, 4, 4};
    for (int degree = 0; degree <= DB_MAX_DEGREE; degree++)
        for (int way = 0; way < 4; way++) {
            DbSettings settings = settings_of(1, DB_SCHEME_DG, degree, 1 + way / 2 * 2 * VARIANTS);
            settings.ader.picard = way % 2;
            assert_order(settings, coarse[degree], 2 * coarse[degree]);
        }
}

static void dg_in_3d_with_each_flux_predictor_and_model(void **state) {
    (void)state;
    for (int k = 0; k < VARIANTS; k++)
        assert_order(settings_of(3, DB_SCHEME_DG, 3, 7 * k), 5, 9);
}

static void finite_volumes_in_1d_of_every_degree(void **state) {
    (void)state;
    for (int choice = 0; choice < 4 * VARIANTS; choice++) {
        for (int degree = 1; degree <= DB_MAX_WENO_DEGREE; degree++)
            assert_order(settings_of(1, DB_SCHEME_WENO, degree, choice), 64, 128);
        DbSettings settings = settings_of(1, DB_SCHEME_TVD, 1, choice);
        settings.slope = choice % 2;
        assert_order(settings, 64, 128);
    }
}

static void finite_volumes_in_3d(void **state) {
    (void)state;
    assert_order(settings_of(3, DB_SCHEME_WENO, 2, 5), 12, 20);
    assert_order(settings_of(3, DB_SCHEME_WENO, 3, 25), 12, 20);
    DbSettings settings = settings_of(3, DB_SCHEME_TVD, 1, 2);
    settings.slope = DB_MONOTONISED_CENTRAL;
    assert_order(settings, 16, 32);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dg_in_1d_with_every_flux_predictor_and_model),
        cmocka_unit_test(dg_in_1d_of_every_degree_with_both_kinds_of_sweep),
        cmocka_unit_test(dg_in_3d_with_each_flux_predictor_and_model),
        cmocka_unit_test(finite_volumes_in_1d_of_every_degree),
        cmocka_unit_test(finite_volumes_in_3d),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
