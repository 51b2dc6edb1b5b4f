/* The Riemann solvers of every dimension and variant, against the model's scalar functions. */
#include "model/states.h"
#include "scheme/physics.h"

enum { N = DB_MOST_VARIABLES, TRIALS = 3 * VARIANTS * 3 * 2 * 2 * 2 };

static const double ROUND_OFF = 1e-11; /* of fluxes up to 1000 */

typedef struct {
    DbPhysics physics;
    DbFace face;
    double q[2][N], flux[2][N], sent[2][N]; /* [left or right] */
} Problem;

static void solve(Problem *problem) {
    const DbPhysics *physics = &problem->physics;
    vreal trace[2][2 * N] = {0}, sent[2][N];
    for (int side = 0; side < 2; side++) {
        const DbPointTerms terms =
            terms_of(&physics->model, problem->q[side], problem->face.axis, NULL);
        memcpy(problem->flux[side], terms.flux, sizeof problem->flux[side]);
        db_physics_store(physics, problem->q[side], 0, trace[side]);
        db_physics_store(physics, problem->flux[side], 0, trace[side] + physics->fields);
    }
    physics->kernels.fluctuations(&physics->model, &problem->face, trace[0], trace[1], sent[0],
                                  sent[1]);
    for (int side = 0; side < 2; side++)
        db_physics_load(physics, sent[side], 0, problem->sent[side]);
}

/* Two random states, `distance` of the way apart, in a stream along the normal. */
static Problem random_problem(int trial, uint64_t *seed, double distance, double stream) {
    static const double ONE = 1;
    const DbModel model = model_of(variant_settings(trial / 3 % VARIANTS));
    const int dim = 1 + trial % 3, rest = trial / (3 * VARIANTS);
    Problem problem = {.physics = db_physics(dim, &model, trial >= TRIALS / 2),
                       .face = {rest % 2, rest / 2 % dim, 1, &ONE, NULL, 0}};
    double v[2][N] = {0};
    for (int side = 0; side < 2; side++) {
        vreal stored[N] = {0};
        random_primitive(seed, v[side]);
        v[side][DB_U + problem.face.axis] += stream;
        db_physics_store(&problem.physics, v[side], 0, stored);
        db_physics_load(&problem.physics, stored, 0, v[side]);
        for (int k = 0; k < N; k++)
            v[side][k] = v[0][k] + distance * (v[side][k] - v[0][k]);
        db_model_to_conserved(&model, v[side], problem.q[side]);
    }
    solve(&problem);
    return problem;
}

static void between(const Problem *problem, double s, double *q) {
    for (int k = 0; k < N; k++)
        q[k] = problem->q[0][k] + s * (problem->q[1][k] - problem->q[0][k]);
}

static double normal_velocity(const Problem *problem, const double *q) {
    return q[DB_U + problem->face.axis] / (q[DB_RHO1] + q[DB_RHO2]);
}

/* ΔF + ∫ B dQ, by Simpson's rule on many panels. The momentum changes so that du/ds is constant. */
static void imbalance_of(const Problem *problem, double *imbalance) {
    enum { PANELS = 32 };
    double jump[N], q[N];
    for (int k = 0; k < N; k++) {
        jump[k] = problem->q[1][k] - problem->q[0][k];
        imbalance[k] = problem->flux[1][k] - problem->flux[0][k];
    }
    for (int point = 0; point <= PANELS; point++) {
        between(problem, (double)point / PANELS, q);
        jump[DB_U + problem->face.axis] =
            normal_velocity(problem, q) * (jump[DB_RHO1] + jump[DB_RHO2]) +
            (q[DB_RHO1] + q[DB_RHO2]) *
                (normal_velocity(problem, problem->q[1]) - normal_velocity(problem, problem->q[0]));
        const DbPointTerms terms = terms_of(&problem->physics.model, q, problem->face.axis, jump);
        for (int k = 0; k < N; k++)
            imbalance[k] += (point % PANELS == 0 ? 1
                             : point % 2         ? 4
                                                 : 2) *
                            terms.products[k] / (3 * PANELS);
    }
}

static void equal_states_send_nothing(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        Problem problem = random_problem(trial, &seed, 0, 0);
        problem.face.flux = trial % 5 == 0 ? DB_HLLEM : problem.face.flux;
        solve(&problem);
        for (int k = 0; k < N; k++)
            assert_near(fabs(problem.sent[0][k]) + fabs(problem.sent[1][k]), 0, 0);
    }
}

/* Over a hundredth of the way the three-point rule errs by about (jump)^7 = 1e-14. */
static void the_fluctuations_add_up_to_the_path_integral(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        const Problem problem = random_problem(trial, &seed, 0.01, 0);
        double imbalance[N];
        imbalance_of(&problem, imbalance);
        for (size_t f = 0; f < problem.physics.fields; f++) {
            const int k = problem.physics.kernels.variable[f];
            assert_near(problem.sent[0][k] + problem.sent[1][k], imbalance[k], ROUND_OFF);
        }
    }
}

static double wave_speed(const Problem *problem, double s, double sign) {
    double q[N];
    between(problem, s, q);
    return normal_velocity(problem, q) +
           sign * terms_of(&problem->physics.model, q, problem->face.axis, NULL).signal_speed;
}

/* Subsonic, and supersonic either way. */
static void the_mass_flux_is_hll_or_rusanov(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 3 * TRIALS; trial++) {
        const int direction = trial / TRIALS - 1;
        const Problem p = random_problem(trial, &seed, 1, 6.0 * direction);
        double low = fmin(0, fmin(wave_speed(&p, 0, -1), wave_speed(&p, 0.5, -1)));
        double high = fmax(0, fmax(wave_speed(&p, 1, 1), wave_speed(&p, 0.5, 1)));
        if (p.face.flux == DB_RUSANOV) {
            high = fmax(fmax(-wave_speed(&p, 0, -1), wave_speed(&p, 0, 1)),
                        fmax(-wave_speed(&p, 1, -1), wave_speed(&p, 1, 1)));
            low = -high;
        }
        const int k = DB_RHO1;
        const double expected =
            (high * p.flux[0][k] - low * p.flux[1][k] + low * high * (p.q[1][k] - p.q[0][k])) /
            (high - low);
        assert_near(p.flux[0][k] + p.sent[0][k], expected, ROUND_OFF);
        assert_near(p.flux[1][k] - p.sent[1][k], expected, ROUND_OFF);
    }
}

static Problem with_hllem(Problem problem) {
    problem.face.flux = DB_HLLEM;
    solve(&problem);
    return problem;
}

/* So the two differ in no total. α1 and c, which nothing conserves, follow another path. */
static void hllem_only_moves_between_the_sides(void **state) {
    (void)state;
    uint64_t seed = 4;
    for (int trial = 0; trial < TRIALS; trial++) {
        Problem hll = random_problem(trial, &seed, 0.3, 0);
        hll.face.flux = DB_HLL;
        solve(&hll);
        const Problem hllem = with_hllem(hll);
        for (int k = 0; k <= DB_P; k++)
            assert_near(hllem.sent[0][k] + hllem.sent[1][k], hll.sent[0][k] + hll.sent[1][k],
                        ROUND_OFF);
        for (int side = 0; side < 2; side++)
            for (int k = DB_B; k < DB_B + 3; k++)
                assert_near(hllem.sent[side][k], hll.sent[side][k], 0);
    }
}

/* Two random fluids with one p, b and ψ, and the normal velocity u. They slip past each other along
 * e × b if that is `across`, and otherwise along the tangential part of b. */
static Problem random_contact(int trial, uint64_t *seed, double u, double slip, bool across) {
    Problem problem = random_problem(trial, seed, 1, 0);
    const int j = problem.face.axis, k = (j + 1) % 3, l = (j + 2) % 3;
    double v[2][N];
    for (int side = 0; side < 2; side++)
        db_model_to_primitive(&problem.physics.model, problem.q[side], v[side]);
    v[0][DB_U + j] = u;
    for (int i = DB_U; i < DB_PSI + 3; i++)
        v[1][i] = i == DB_ALPHA || i == DB_COLOUR ? v[1][i] : v[0][i];
    v[1][DB_U + k] += slip * (across ? -v[0][DB_B + l] : v[0][DB_B + k]);
    v[1][DB_U + l] += slip * (across ? v[0][DB_B + k] : v[0][DB_B + l]);
    for (int side = 0; side < 2; side++)
        db_model_to_conserved(&problem.physics.model, v[side], problem.q[side]);
    return with_hllem(problem);
}

/* The exact solution is the jump, moving at u. Plane flow has no direction across b. */
static void hllem_upwinds_a_contact(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int trial = 0; trial < 3 * TRIALS; trial++) {
        const int direction = trial / TRIALS - 1;
        const double u = 0.3 * direction;
        const Problem p = random_contact(trial, &seed, u, trial % 3 == 1 ? 0 : 0.5, true);
        for (int k = 0; k < DB_PSI + 3; k++) {
            assert_near(p.sent[0][k], fmin(u, 0) * (p.q[1][k] - p.q[0][k]), ROUND_OFF);
            assert_near(p.sent[1][k], fmax(u, 0) * (p.q[1][k] - p.q[0][k]), ROUND_OFF);
        }
    }
}

/* With surface tension this is a pair of capillary waves. Without, the velocity is steady. */
static void hllem_damps_a_slip_along_b_only_under_tension(void **state) {
    (void)state;
    uint64_t seed = 6;
    for (int trial = 0; trial < TRIALS; trial++) {
        Problem p = random_contact(trial, &seed, 0, 0.5, false);
        double damping = 0, jump = 0;
        for (int k = DB_U; k < DB_U + 3; k++) {
            const double slip = p.q[1][k] / (p.q[1][DB_RHO1] + p.q[1][DB_RHO2]) -
                                p.q[0][k] / (p.q[0][DB_RHO1] + p.q[0][DB_RHO2]);
            damping += p.sent[1][k] * slip;
            jump += slip * slip;
        }
        assert_true(damping > 0.1 * jump); /* HLL gives about ρa/2, which exceeds 0.4 here */

        p.physics.model.sigma = 0;
        double v[2][N];
        for (int side = 0; side < 2; side++) {
            db_model_to_primitive(&p.physics.model, p.q[side], v[side]);
            v[side][DB_P] = 1;
            db_model_to_conserved(&p.physics.model, v[side], p.q[side]);
        }
        solve(&p);
        for (int k = 0; k <= DB_ALPHA; k++)
            assert_near(fabs(p.sent[0][k]) + fabs(p.sent[1][k]), 0, ROUND_OFF);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_states_send_nothing),
        cmocka_unit_test(the_fluctuations_add_up_to_the_path_integral),
        cmocka_unit_test(the_mass_flux_is_hll_or_rusanov),
        cmocka_unit_test(hllem_only_moves_between_the_sides),
        cmocka_unit_test(hllem_upwinds_a_contact),
        cmocka_unit_test(hllem_damps_a_slip_along_b_only_under_tension),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
