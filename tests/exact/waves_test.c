/* The residual against the primitive form of the equations, and the linear waves against both. */
#include "exact/linear_wave.h"
#include "exact/vector.h"
#include "support/numbers.h"

#include <string.h>

enum { TRIALS = 64 };

/* The trial's low bits choose g, GLM and e. */
static DbSystem random_system(uint64_t *seed, int trial) {
    DbSystem system = {.godunov_powell = trial & 1, .sigma = uniform(seed, 0.5, 2)};
    for (int k = 0; k < 2; k++) {
        system.gamma[k] = uniform(seed, 1.2, 4);
        system.pi[k] = uniform(seed, 0, 2);
    }
    system.ch = trial & 2 ? uniform(seed, 4, 6) : 0;
    system.glm_energy = (trial & 6) == 6;
    return system;
}

static void random_state(uint64_t *seed, double v[DB_VARIABLES]) {
    for (int i = 0; i < DB_VARIABLES; i++)
        v[i] = uniform(seed, -1, 1);
    v[DB_RHO1] += 3;
    v[DB_RHO2] += 3;
    v[DB_P] += 2;
    v[DB_B] += 2;
    v[DB_ALPHA] = uniform(seed, 0.2, 0.8);
}

static double curl_of(const DbJet *jet, int vector, int i) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    return jet->gradient[j][vector + k] - jet->gradient[k][vector + j];
}

/* DV less its right-hand side, term by term. */
static void primitive_form(const DbSystem *s, const DbJet *jet, double r[DB_VARIABLES]) {
    const double *v = jet->value, (*d)[DB_MOST_VARIABLES] = jet->gradient;
    const double a1 = v[DB_ALPHA], a2 = 1 - a1, rho = a1 * v[DB_RHO1] + a2 * v[DB_RHO2];
    const double c1 = s->gamma[0] * (v[DB_P] + s->pi[0]), c2 = s->gamma[1] * (v[DB_P] + s->pi[1]);
    const double theta = (d[0][DB_U] + d[1][DB_U + 1] + d[2][DB_U + 2]) / (a1 * c2 + a2 * c1);
    const double grueneisen = 1 / (a1 / (s->gamma[0] - 1) + a2 / (s->gamma[1] - 1));
    double n[3];
    vector_direction(v + DB_B, n);
    for (int i = 0; i < DB_VARIABLES; i++)
        r[i] = jet->rate[i] + v[DB_U] * d[0][i] + v[DB_U + 1] * d[1][i] + v[DB_U + 2] * d[2][i];
    r[DB_RHO1] += v[DB_RHO1] * c2 * theta;
    r[DB_RHO2] += v[DB_RHO2] * c1 * theta;
    r[DB_P] += c1 * c2 * theta;
    r[DB_ALPHA] -= a1 * a2 * (c2 - c1) * theta;
    for (int i = 0; i < 3; i++) {
        r[DB_U + i] += d[i][DB_P] / rho;
        r[DB_P] -= !s->glm_energy * grueneisen * s->sigma * s->ch * n[i] * curl_of(jet, DB_PSI, i);
        r[DB_B + i] += vector_dot(v + DB_B, d[i] + DB_U) + s->ch * curl_of(jet, DB_PSI, i);
        r[DB_PSI + i] += s->kappa * v[DB_PSI + i] - s->ch * curl_of(jet, DB_B, i);
        for (int j = 0; j < 3; j++) {
            const double bend = d[j][DB_B + j] - n[j] * vector_dot(n, d[j] + DB_B);
            const double twist = n[j] * (d[i][DB_B + j] - d[j][DB_B + i]);
            r[DB_U + i] += s->sigma * (n[i] * bend - !s->godunov_powell * twist) / rho;
        }
    }
}

static void the_residual_agrees_with_the_primitive_form(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        DbSystem system = random_system(&seed, trial);
        system.kappa = system.ch / 2;
        DbJet jet = {.varies = {true, true, true}};
        random_state(&seed, jet.value);
        random_state(&seed, jet.rate);
        for (int j = 0; j < 3; j++)
            random_state(&seed, jet.gradient[j]);
        double conserved[DB_VARIABLES], primitive[DB_VARIABLES], expected[DB_VARIABLES];
        db_system_residual(&system, &jet, conserved, primitive);
        primitive_form(&system, &jet, expected);
        for (int i = 0; i < DB_VARIABLES; i++)
            assert_near(primitive[i], expected[i], 1e-12); /* round-off in terms up to 100 */
    }
}

static double size_of_source(const DbLinearWave *wave) {
    DbHarmonic harmonic;
    DbFlow flow;
    DbError error;
    double speed, conserved[DB_VARIABLES], primitive[DB_VARIABLES], sum = 0;
    assert_ok(db_linear_wave_solve(wave, &harmonic, &speed, &error));
    assert_ok(db_manufactured_create(&harmonic, &flow, &error));
    flow.source(flow.context, (const double[]){0.3, 0.2, 0.1}, 0.1, conserved, primitive);
    db_harmonic_destroy((void *)flow.context);
    for (int i = 0; i < DB_VARIABLES; i++)
        sum += fabs(conserved[i]) + fabs(primitive[i]);
    return sum;
}

/* A wrong speed or shape would leave a source of the amplitude's size, and a ratio of 10. */
static void a_linear_wave_needs_a_source_of_second_order(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        DbLinearWave wave = {.system = random_system(&seed, trial), .backward = trial & 8};
        random_state(&seed, wave.mean);
        memset(wave.mean + DB_PSI, 0, 3 * sizeof *wave.mean);
        for (int j = trial & 16 ? 2 : 0; j < 3; j++)
            wave.wavenumber[j] = uniform(&seed, -3, 3);
        wave.polarisation = uniform(&seed, 0, 360);
        for (wave.family = DB_ACOUSTIC; wave.family < DB_CONTACT; wave.family++) {
            if (wave.family == DB_CLEANING && wave.system.ch == 0)
                continue;
            wave.amplitude = 1e-5;
            const double coarse = size_of_source(&wave);
            wave.amplitude = 1e-6;
            assert_near(coarse / size_of_source(&wave), 100, 1);
        }
        wave.amplitude = 0.1; /* the contact is exact at any size */
        assert_near(size_of_source(&wave), 0, 1e-13);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_residual_agrees_with_the_primitive_form),
        cmocka_unit_test(a_linear_wave_needs_a_source_of_second_order),
    };
    cmocka_set_message_output(CM_OUTPUT_TAP);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
