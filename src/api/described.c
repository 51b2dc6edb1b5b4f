#include "api/described.h"

#include "base/variant.h"
#include "exact/droplet.h"
#include "exact/ellipse.h"
#include "exact/linear_wave.h"
#include "exact/riemann.h"

#include <stdio.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

enum { FORMAT_VERSION = 1 };

typedef struct {
    char text[48];
} Key;

static Key key_in(const char *table, const char *name) {
    Key key;
    (void)snprintf(key.text, sizeof key.text, "%.30s.%.16s", table, name);
    return key;
}

static bool read_flag(DbWords *words, const char *key) {
    return db_words_choice_or(words, key, NAMES("false", "true"), 0);
}

/* A state needs its densities, pressure and volume fraction; amplitudes need nothing. */
static void read_variables(DbWords *words, const char *table, bool is_state,
                           double values[DB_VARIABLES]) {
    for (int i = 0; i < DB_VARIABLES; i++) {
        const Key key = key_in(table, db_primitive_name(i));
        const bool required = is_state && db_standard_variables.of[i].required;
        values[i] =
            required ? db_words_number(words, key.text) : db_words_number_or(words, key.text, 0);
    }
}

static bool read_allaire(DbWords *words) {
    return db_words_choice_or(words, "kapila", NAMES("true", "false"), 0);
}

static void read_model(DbWords *words, DbSystem *system) {
    const DbVariant model =
        db_words_choice_or(words, "model", db_variant_names(), DB_GODUNOV_POWELL);
    const bool cleaning = db_variant_cleans(model), energy = read_flag(words, "glm_energy");
    const double ch = cleaning ? db_words_number(words, "ch") : db_words_number_or(words, "ch", 0);
    const double kappa = db_words_number_or(words, "kappa", 0);
    system->godunov_powell = db_variant_has_godunov_powell(model);
    system->ch = cleaning ? ch : 0;
    system->kappa = cleaning ? kappa : 0;
    system->glm_energy = cleaning && energy;
    system->allaire = read_allaire(words);
}

static DbStatus read_drop(DbWords *words, DbDrop *drop, DbError *error) {
    drop->sigma = db_words_number(words, "sigma");
    drop->p_atm = db_words_number(words, "p_atm");
    drop->alpha_min = db_words_number(words, "alpha_min");
    drop->alpha_max = db_words_number(words, "alpha_max");
    drop->rho1 = db_words_number(words, "rho1");
    drop->rho2 = db_words_number(words, "rho2");
    for (int d = 0; d < 3; d++)
        drop->velocity[d] = db_words_number_or(words, db_primitive_name(DB_U + d), 0);
    double lower[3] = {0}, upper[3] = {0};
    db_words_list(words, "centre", drop->dim, drop->centre);
    db_words_list(words, "lower", drop->dim, lower);
    db_words_list(words, "upper", drop->dim, upper);
    DB_TRY(db_words_finish(words, error));
    const bool periodic = db_words_have(words, "lower");
    if (periodic != db_words_have(words, "upper"))
        return DB_FAIL(error, DB_BAD_INPUT, "a periodic box needs both lower and upper");
    return periodic ? db_drop_enclose(drop, lower, upper, error) : DB_OK;
}

static DbStatus make_droplet(DbWords *words, DbDescribed *made, DbError *error) {
    DbDroplet droplet = {.drop.dim = 1 + db_words_choice_or(words, "dim", NAMES("1", "2", "3"), 1)};
    droplet.radius = db_words_number(words, "radius");
    droplet.k_eps = db_words_number(words, "k_eps");
    droplet.ripple = db_words_number_or(words, "ripple", 0);
    droplet.ripple_wavenumber = droplet.ripple == 0
                                    ? db_words_number_or(words, "ripple_wavenumber", 0)
                                    : db_words_number(words, "ripple_wavenumber");
    DB_TRY(read_drop(words, &droplet.drop, error));
    made->destroy = db_droplet_destroy;
    return db_droplet_create(&droplet, &made->flow, error);
}

static DbStatus make_ellipse(DbWords *words, DbDescribed *made, DbError *error) {
    DbEllipse ellipse = {.drop.dim = 2};
    ellipse.rx = db_words_number(words, "rx");
    ellipse.ry = db_words_number(words, "ry");
    ellipse.eps = db_words_number(words, "eps");
    ellipse.angle = db_words_number_or(words, "angle", 0);
    DB_TRY(read_drop(words, &ellipse.drop, error));
    made->destroy = db_ellipse_destroy;
    made->initial_only = true;
    return db_ellipse_create(&ellipse, &made->flow, error);
}

static DbStatus make_riemann(DbWords *words, DbDescribed *made, DbError *error) {
    const DbSystem *system = &made->system;
    DbRiemann riemann = {.gamma1 = system->gamma[0],
                         .pi1 = system->pi[0],
                         .gamma2 = system->gamma[1],
                         .pi2 = system->pi[1]};
    riemann.axis = db_words_choice_or(words, "axis", NAMES("x", "y", "z"), 0);
    riemann.position = db_words_number_or(words, "position", 0);
    riemann.time = db_words_number_or(words, "time", 0);
    riemann.allaire = read_allaire(words);
    read_variables(words, "left", true, riemann.state[0]);
    read_variables(words, "right", true, riemann.state[1]);
    DB_TRY(db_words_finish(words, error));
    made->destroy = db_riemann_destroy;
    return db_riemann_create(&riemann, &made->flow, error);
}

static DbStatus make_manufactured(DbWords *words, DbDescribed *made, DbError *error) {
    read_model(words, &made->system);
    db_words_list(words, "gravity", 1, made->system.gravity);
    DbHarmonic harmonic = {.system = made->system};
    read_variables(words, "mean", true, harmonic.mean);
    for (; harmonic.waves < DB_MAX_PLANE_WAVES; harmonic.waves++) {
        DbPlaneWave *wave = &harmonic.wave[harmonic.waves];
        const Key table = key_in("waves", (const char[]){(char)('1' + harmonic.waves), '\0'});
        if (!db_words_have(words, key_in(table.text, "wavenumber").text))
            break;
        db_words_list(words, key_in(table.text, "wavenumber").text, 1, wave->wavenumber);
        wave->frequency = db_words_number(words, key_in(table.text, "frequency").text);
        read_variables(words, key_in(table.text, "sine").text, false, wave->sine);
        read_variables(words, key_in(table.text, "cosine").text, false, wave->cosine);
    }
    if (harmonic.waves == 0 && !words->failed)
        return DB_FAIL(error, DB_BAD_INPUT, "waves.1.wavenumber is missing");
    DB_TRY(db_words_finish(words, error));
    made->destroy = db_harmonic_destroy;
    return db_manufactured_create(&harmonic, &made->flow, error);
}

static DbStatus make_linear_wave(DbWords *words, DbDescribed *made, DbError *error) {
    read_model(words, &made->system);
    DbLinearWave wave = {.system = made->system};
    read_variables(words, "mean", true, wave.mean);
    db_words_list(words, "wavenumber", 1, wave.wavenumber);
    wave.family = db_words_choice_or(
        words, "family", NAMES("acoustic", "capillary", "cleaning", "contact"), DB_ACOUSTIC);
    wave.amplitude = db_words_number(words, "amplitude");
    wave.backward = read_flag(words, "backward");
    wave.polarisation = db_words_number_or(words, "polarisation", 0);
    DB_TRY(db_words_finish(words, error));
    DbHarmonic harmonic;
    double speed;
    DB_TRY(db_linear_wave_solve(&wave, &harmonic, &speed, error));
    made->destroy = db_harmonic_destroy;
    return db_harmonic_create(&harmonic, &made->flow, error);
}

DbStatus db_described_create(DbWords *words, DbDescribed *described, DbError *error) {
    static DbStatus (*const MAKERS[])(DbWords *, DbDescribed *, DbError *) = {
        make_droplet, make_ellipse, make_riemann, make_manufactured, make_linear_wave};
    const double version = db_words_number_or(words, "version", FORMAT_VERSION);
    if (!words->failed && version != FORMAT_VERSION)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "the description is of version %g, but this library reads version %d",
                       version, FORMAT_VERSION);
    const int kind = db_words_choice_or(
        words, "flow", NAMES("droplet", "ellipse", "riemann", "manufactured", "linear_wave"), -1);
    if (kind < 0 && !db_words_have(words, "flow") && !words->failed)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "flow is missing: droplet, ellipse, riemann, manufactured or linear_wave");
    DbSystem *system = &described->system;
    system->gamma[0] = db_words_number(words, "gamma1");
    system->pi[0] = db_words_number(words, "pi1");
    system->gamma[1] = db_words_number(words, "gamma2");
    system->pi[1] = db_words_number(words, "pi2");
    system->sigma = db_words_number(words, "sigma");
    if (kind < 0 || words->failed)
        return DB_FAIL(error, DB_BAD_INPUT, "%s", words->error.message);
    DB_TRY(db_system_check(system, error));
    return MAKERS[kind](words, described, error);
}
