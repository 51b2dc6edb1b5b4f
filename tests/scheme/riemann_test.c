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
        const Problem problem = random_problem(trial, &seed, 0, 0);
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_states_send_nothing),
        cmocka_unit_test(the_fluctuations_add_up_to_the_path_integral),
        cmocka_unit_test(the_mass_flux_is_hll_or_rusanov),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
