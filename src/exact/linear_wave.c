/* With θ = e·u'/μ, m = n·e and b' = βe + τ, τ across e, the primitive equations become
 *
 *     ρ1' = ρ1 (α1 + K)/α1 θ,   ρ2' = ρ2 (α2 − K)/α2 θ,   α1' = −Kθ,   β = b·u'/μ,
 *     p' = ρa² θ − Γσ n·τ,      ψ' = −(c_h/μ) e × τ,      (μ² − c_h²) τ = 0,
 *     (μ² − a² e⊗e − a_σ² n⊗n) u' = f,                    a_σ² = σ|b| (1 − m²)/ρ,
 *     f = −(μσ/ρ) [(Γe + m n) n·τ + (e n·τ − m τ)].
 *
 * The GLM energy correction removes the terms in Γ, and the Godunov–Powell terms the last bracket.
 * Here μ carries the sign of the direction. */
#include "exact/linear_wave.h"

#include "exact/require.h"
#include "exact/vector.h"

#include <string.h>

/* Squared speeds closer than this share of the greater count as equal. */
static const double COINCIDENT = 1e-12;

typedef struct {
    double e[3], n[3], m, b;
    double rho, stiffness, compaction, grueneisen; /* ρ, ρa², K and Γ */
    double sound, capillary;                       /* a² and a_σ² */
    double fast, slow;                             /* μ² of the acoustic and capillary waves */
} Medium;

static Medium medium_of(const DbLinearWave *wave) {
    const DbSystem *system = &wave->system;
    const double *v = wave->mean, alpha[2] = {v[DB_ALPHA], 1 - v[DB_ALPHA]};
    Medium s = {0};
    vector_direction(wave->wavenumber, s.e);
    s.b = vector_direction(v + DB_B, s.n);
    s.m = vector_dot(s.n, s.e);

    double bulk[2], across[3];
    for (int k = 0; k < 2; k++)
        bulk[k] = system->gamma[k] * (v[DB_P] + system->pi[k]);
    s.rho = alpha[0] * v[DB_RHO1] + alpha[1] * v[DB_RHO2];
    s.stiffness = 1 / (alpha[0] / bulk[0] + alpha[1] / bulk[1]);
    s.compaction = alpha[0] * (s.stiffness / bulk[0] - 1);
    s.grueneisen = 1 / (alpha[0] / (system->gamma[0] - 1) + alpha[1] / (system->gamma[1] - 1));
    if (system->allaire) {
        s.stiffness = s.grueneisen * (alpha[0] * bulk[0] / (system->gamma[0] - 1) +
                                      alpha[1] * bulk[1] / (system->gamma[1] - 1));
        s.compaction = 0;
    }

    /* μ⁴ − (a² + a_σ²) μ² + a² a_σ² (1 − m²) = 0 */
    vector_cross(s.n, s.e, across);
    const double obliquity = vector_dot(across, across);
    s.sound = s.stiffness / s.rho;
    s.capillary = system->sigma * s.b * obliquity / s.rho;
    const double gap = hypot(s.sound - s.capillary, 2 * s.m * sqrt(s.sound * s.capillary));
    s.fast = (s.sound + s.capillary + gap) / 2;
    s.slow = s.sound * s.capillary * obliquity / s.fast;
    return s;
}

/* u' = x e + y n for f = 0. Either row gives x : y, and one of them may vanish. */
static DbStatus free_velocity(const Medium *s, double mu, double u[3], DbError *error) {
    if (s->slow <= COINCIDENT * s->fast && mu * mu < s->fast / 2)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "a capillary wave needs sigma > 0, and b at an angle to the wavenumber");
    if (s->fast - s->slow <= COINCIDENT * s->fast)
        return DB_FAIL(error, DB_BAD_INPUT, "the acoustic and capillary speeds coincide");
    const double off_sound = mu * mu - s->sound, off_capillary = mu * mu - s->capillary;
    const bool first = fabs(off_sound) > fabs(off_capillary);
    const double x = first ? s->sound * s->m : off_capillary;
    const double y = first ? off_sound : s->capillary * s->m;
    for (int i = 0; i < 3; i++)
        u[i] = x * s->e[i] + y * s->n[i];
    const double scale = mu / vector_length(u);
    for (int i = 0; i < 3; i++)
        u[i] *= scale;
    return DB_OK;
}

/* u' = (f + a² e (e·u') + a_σ² n (n·u'))/μ², after solving for the two products. */
static DbStatus forced_velocity(const Medium *s, double mu, const double f[3], double u[3],
                                DbError *error) {
    const double square = mu * mu;
    if (fmin(fabs(square - s->fast), fabs(square - s->slow)) <= COINCIDENT * square)
        return DB_FAIL(error, DB_BAD_INPUT, "ch must differ from the other speeds, %g and %g",
                       sqrt(s->fast), sqrt(s->slow));
    const double fe = vector_dot(f, s->e), fn = vector_dot(f, s->n);
    const double determinant = (square - s->fast) * (square - s->slow);
    const double ue = ((square - s->capillary) * fe + s->capillary * s->m * fn) / determinant;
    const double un = ((square - s->sound) * fn + s->sound * s->m * fe) / determinant;
    for (int i = 0; i < 3; i++)
        u[i] = (f[i] + s->sound * ue * s->e[i] + s->capillary * un * s->n[i]) / square;
    return DB_OK;
}

static void polarise(const Medium *s, double degrees, double tau[3]) {
    double level[3] = {1, 0, 0}, raised[3];
    if (s->e[0] != 0 || s->e[1] != 0)
        vector_direction((const double[]){-s->e[1], s->e[0], 0}, level);
    vector_cross(s->e, level, raised);
    const double angle = degrees * acos(-1) / 180;
    for (int i = 0; i < 3; i++)
        tau[i] = s->b * (cos(angle) * level[i] + sin(angle) * raised[i]);
}

/* What τ gives to p', b', ψ' and u'. */
static DbStatus clean(const DbLinearWave *wave, const Medium *s, double mu, double r[DB_VARIABLES],
                      DbError *error) {
    const DbSystem *system = &wave->system;
    if (!(system->ch > 0 && s->b > 0))
        return DB_FAIL(error, DB_BAD_INPUT, "a cleaning wave needs a GLM model, ch > 0 and b ≠ 0");
    double *tau = r + DB_B, turned[3], f[3];
    polarise(s, wave->polarisation, tau);
    vector_cross(s->e, tau, turned);
    const double along_n = vector_dot(s->n, tau);
    r[DB_P] = system->glm_energy ? 0 : -s->grueneisen * system->sigma * along_n;
    for (int i = 0; i < 3; i++) {
        const double twist = system->godunov_powell ? 0 : s->e[i] * along_n - s->m * tau[i];
        f[i] =
            mu / s->rho * (r[DB_P] * s->e[i] - system->sigma * (s->m * s->n[i] * along_n + twist));
        r[DB_PSI + i] = -system->ch / mu * turned[i];
    }
    return forced_velocity(s, mu, f, r + DB_U, error);
}

/* Adds what u' gives to the other variables. */
static void compress(const double v[DB_VARIABLES], const Medium *s, double mu,
                     double r[DB_VARIABLES]) {
    const double theta = vector_dot(s->e, r + DB_U) / mu;
    r[DB_RHO1] = v[DB_RHO1] * (1 + s->compaction / v[DB_ALPHA]) * theta;
    r[DB_RHO2] = v[DB_RHO2] * (1 - s->compaction / (1 - v[DB_ALPHA])) * theta;
    r[DB_ALPHA] = -s->compaction * theta;
    r[DB_P] += s->stiffness * theta;
    for (int i = 0; i < 3; i++)
        r[DB_B + i] += s->e[i] * vector_dot(v + DB_B, r + DB_U) / mu;
}

static DbStatus eigenvector(const DbLinearWave *wave, const Medium *s, double mu,
                            double r[DB_VARIABLES], DbError *error) {
    const double *v = wave->mean;
    if (wave->family == DB_CONTACT) {
        r[DB_RHO1] = v[DB_RHO1];
        r[DB_RHO2] = -v[DB_RHO2];
        r[DB_ALPHA] = v[DB_ALPHA] * (1 - v[DB_ALPHA]);
        r[DB_COLOUR] = 1;
        return DB_OK;
    }
    DB_TRY(wave->family == DB_CLEANING ? clean(wave, s, mu, r, error)
                                       : free_velocity(s, mu, r + DB_U, error));
    compress(v, s, mu, r);
    return DB_OK;
}

DbStatus db_linear_wave_solve(const DbLinearWave *wave, DbHarmonic *harmonic, double *speed,
                              DbError *error) {
    *harmonic = (DbHarmonic){.system = wave->system};
    memcpy(harmonic->mean, wave->mean, sizeof wave->mean);
    DB_TRY(db_harmonic_check(harmonic, error));
    const double k = vector_length(wave->wavenumber);
    DB_TRY(require_above("the length of wavenumber", k, 0, error));
    DB_TRY(require_finite("amplitude", wave->amplitude, error));
    DB_TRY(require_finite("polarisation", wave->polarisation, error));
    if (wave->family == DB_CLEANING && wave->system.kappa != 0)
        return DB_FAIL(error, DB_BAD_INPUT, "a cleaning wave needs kappa = 0");

    const Medium s = medium_of(wave);
    const double speeds[] = {sqrt(s.fast), sqrt(s.slow), wave->system.ch, 0};
    const double mu = wave->backward ? -speeds[wave->family] : speeds[wave->family];
    DbPlaneWave *plane = &harmonic->wave[harmonic->waves++];
    DB_TRY(eigenvector(wave, &s, mu, plane->sine, error));
    for (int i = 0; i < DB_VARIABLES; i++)
        plane->sine[i] *= wave->amplitude;
    memcpy(plane->wavenumber, wave->wavenumber, sizeof wave->wavenumber);
    *speed = vector_dot(wave->mean + DB_U, s.e) + mu;
    plane->frequency = k * *speed;
    return DB_OK;
}
