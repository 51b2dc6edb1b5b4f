#include "exact/harmonic.h"

#include "exact/require.h"
#include "exact/vector.h"

#include <stdlib.h>
#include <string.h>

/* A bound on how far a variable strays from its mean. */
static double swing(const DbHarmonic *harmonic, int variable) {
    double sum = 0;
    for (int w = 0; w < harmonic->waves; w++)
        sum += hypot(harmonic->wave[w].sine[variable], harmonic->wave[w].cosine[variable]);
    return sum;
}

static DbStatus require_between(const DbHarmonic *harmonic, int variable, double low, double high,
                                DbError *error) {
    const double mean = harmonic->mean[variable], reach = swing(harmonic, variable);
    if (mean - reach > low && mean + reach < high)
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT, "%s must stay between %g and %g, but is %g ± %g",
                   db_primitive_name(variable), low, high, mean, reach);
}

DbStatus db_harmonic_check(const DbHarmonic *harmonic, DbError *error) {
    const DbSystem *system = &harmonic->system;
    const DbVariables *variables = db_system_variables(system);
    DB_TRY(db_system_check(system, error));
    DB_TRY(require_within("the number of waves", harmonic->waves, 0, DB_MAX_PLANE_WAVES, error));
    for (int w = 0; w < harmonic->waves; w++) {
        DB_TRY(require_finite("wavenumber", vector_length(harmonic->wave[w].wavenumber), error));
        DB_TRY(require_finite("frequency", harmonic->wave[w].frequency, error));
    }
    for (int i = 0; i < variables->count; i++)
        DB_TRY(require_finite(variables->of[i].primitive, harmonic->mean[i] + swing(harmonic, i),
                              error));
    DB_TRY(require_between(harmonic, DB_RHO1, 0, INFINITY, error));
    DB_TRY(require_between(harmonic, DB_RHO2, 0, INFINITY, error));
    DB_TRY(require_between(harmonic, DB_ALPHA, 0, 1, error));
    return require_between(harmonic, DB_P, 0 - fmin(system->pi[0], system->pi[1]), INFINITY, error);
}

static void evaluate(const DbHarmonic *harmonic, const double x[3], double t, DbJet *jet) {
    const DbVariables *variables = db_system_variables(&harmonic->system);
    *jet = (DbJet){.x = {x[0], x[1], x[2]}, .t = t};
    memcpy(jet->value, harmonic->mean, sizeof jet->value);
    for (int w = 0; w < harmonic->waves; w++) {
        const DbPlaneWave *wave = &harmonic->wave[w];
        const double phase = vector_dot(wave->wavenumber, x) - wave->frequency * t;
        const double sine = sin(phase), cosine = cos(phase);
        double slope[DB_MOST_VARIABLES]; /* dV/dθ */
        for (int i = 0; i < variables->count; i++) {
            slope[i] = wave->sine[i] * cosine - wave->cosine[i] * sine;
            jet->value[i] += wave->sine[i] * sine + wave->cosine[i] * cosine;
            jet->rate[i] -= wave->frequency * slope[i];
        }
        for (int j = 0; j < 3; j++) {
            if (wave->wavenumber[j] == 0)
                continue;
            jet->varies[j] = true;
            for (int i = 0; i < variables->count; i++)
                jet->gradient[j][i] += wave->wavenumber[j] * slope[i];
        }
    }
}

static DbStatus sample(const void *context, const double x[3], double t, double *primitive,
                       DbError *error) {
    (void)error;
    const DbHarmonic *harmonic = context;
    DbJet jet;
    evaluate(harmonic, x, t, &jet);
    memcpy(primitive, jet.value, db_system_variables(&harmonic->system)->count * sizeof *primitive);
    return DB_OK;
}

static void source(const void *context, const double x[3], double t, double *conserved,
                   double *primitive) {
    const DbHarmonic *harmonic = context;
    DbJet jet;
    evaluate(harmonic, x, t, &jet);
    db_system_residual(&harmonic->system, &jet, conserved, primitive);
}

DbStatus db_harmonic_create(const DbHarmonic *harmonic, DbFlow *flow, DbError *error) {
    DB_TRY(db_harmonic_check(harmonic, error));
    const DbAdded *added = harmonic->system.added;
    const size_t added_size = added ? db_added_size(added->steps) : 0;
    DbHarmonic *copy = malloc(sizeof *copy + added_size);
    if (!copy)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the waves");
    *copy = *harmonic;
    if (added)
        copy->system.added = memcpy(copy + 1, added, added_size);
    *flow = (DbFlow){
        .sample = sample, .context = copy, .variables = db_system_variables(&copy->system)};
    return DB_OK;
}

DbStatus db_manufactured_create(const DbHarmonic *harmonic, DbFlow *flow, DbError *error) {
    DB_TRY(db_harmonic_check(harmonic, error));
    double nearest[3];
    for (int i = 0; i < 3; i++)
        nearest[i] = fmax(0, fabs(harmonic->mean[DB_B + i]) - swing(harmonic, DB_B + i));
    if (!(vector_length(nearest) > 0))
        return DB_FAIL(error, DB_BAD_INPUT,
                       "b must stay away from zero: the mean of b1, b2 or b3 must exceed the sum "
                       "of its amplitudes");
    DB_TRY(db_harmonic_create(harmonic, flow, error));
    flow->source = source;
    return DB_OK;
}

void db_harmonic_destroy(void *context) {
    free(context);
}
