#include "exact/mixture.h"

#include "exact/require.h"

#include <stdio.h>

static bool present(const DbPhase *phase) {
    return sign(phase->alpha) > 0;
}

static DbStatus check_phase(const DbPhase *phase, int number, DbReal p, const char *suffix,
                            DbError *error) {
    char key[32];
    if (!less(lit(1), phase->gamma))
        return DB_FAIL(error, DB_BAD_INPUT, "gamma%d must be greater than 1, not %g", number,
                       nearest(phase->gamma));
    (void)snprintf(key, sizeof key, "rho%d%s", number, suffix);
    DB_TRY(require_above(key, nearest(phase->rho), 0, error));
    if (present(phase) && sign(add(p, phase->pi)) <= 0)
        return DB_FAIL(error, DB_BAD_INPUT, "p%s + pi%d must be positive, not %g", suffix, number,
                       nearest(add(p, phase->pi)));
    return DB_OK;
}

DbStatus db_mixture_read(const DbReal fluids[4], const DbReal state[5], const char *suffix,
                         DbMixture *mixture, DbError *error) {
    *mixture = (DbMixture){.phase = {{fluids[0], fluids[1], state[1], state[0]},
                                     {fluids[2], fluids[3], state[2], sub(lit(1), state[0])}},
                           .u = state[3],
                           .p = state[4]};
    if (sign(mixture->phase[0].alpha) < 0 || sign(mixture->phase[1].alpha) < 0)
        return DB_FAIL(error, DB_BAD_INPUT, "alpha1%s must be from 0 to 1, not %g", suffix,
                       nearest(state[0]));
    for (int k = 0; k < 2; k++)
        DB_TRY(check_phase(&mixture->phase[k], k + 1, mixture->p, suffix, error));
    return DB_OK;
}

/* 1/(γ − 1) and γΠ/(γ − 1) are means by volume. */
void db_mixture_freeze(DbMixture *mixture) {
    DbReal heat = lit(0);
    DbReal cohesion = lit(0);
    for (const DbPhase *phase = mixture->phase; phase < mixture->phase + 2; phase++) {
        const DbReal share = over(phase->alpha, sub(phase->gamma, lit(1)));
        heat = add(heat, share);
        cohesion = add(cohesion, mul(share, mul(phase->gamma, phase->pi)));
    }
    for (DbPhase *phase = mixture->phase; phase < mixture->phase + 2; phase++) {
        phase->gamma = add(lit(1), over(lit(1), heat));
        phase->pi = over(cohesion, add(lit(1), heat));
    }
}

DbReal db_phase_stiffness(const DbPhase *phase, DbReal p) {
    return mul(phase->gamma, add(p, phase->pi));
}

DbReal db_mixture_density(const DbMixture *mixture) {
    const DbPhase *phase = mixture->phase;
    return add(mul(phase[0].alpha, phase[0].rho), mul(phase[1].alpha, phase[1].rho));
}

DbReal db_mixture_sound_speed(const DbMixture *mixture) {
    DbReal compliance = lit(0);
    for (const DbPhase *phase = mixture->phase; phase < mixture->phase + 2; phase++)
        if (present(phase))
            compliance = add(compliance, over(phase->alpha, db_phase_stiffness(phase, mixture->p)));
    return over(lit(1), root(mul(db_mixture_density(mixture), compliance)));
}

DbReal db_mixture_least_pressure(const DbMixture *mixture) {
    const DbPhase *phase = mixture->phase;
    if (present(&phase[0]) && present(&phase[1]))
        return neg(lesser(phase[0].pi, phase[1].pi));
    return neg(phase[present(&phase[0]) ? 0 : 1].pi);
}

/* The chord of a phase's Hugoniot curve, with v = 1/ρ:
 *     v0 (p − p0) / (v0 − v) = γ (p0 + Π) + ½ (γ + 1) (p − p0). */
static DbReal shock_stiffness(const DbPhase *phase, DbReal p0, DbReal p) {
    const DbReal growth = mul(lit(0.5), add(phase->gamma, lit(1)));
    return add(db_phase_stiffness(phase, p0), mul(growth, sub(p, p0)));
}

/* m² = (p − p0) / (v0 − v) */
DbReal db_mixture_shock_flux(const DbMixture *ahead, DbReal p) {
    DbReal compliance = lit(0);
    for (const DbPhase *phase = ahead->phase; phase < ahead->phase + 2; phase++)
        if (present(phase))
            compliance = add(compliance, over(phase->alpha, shock_stiffness(phase, ahead->p, p)));
    return root(over(db_mixture_density(ahead), compliance));
}

/* v/v0 of one phase, between the pressures p0 and p */
typedef DbReal Swelling(const DbPhase *phase, DbReal p0, DbReal p);

static DbReal on_hugoniot(const DbPhase *phase, DbReal p0, DbReal p) {
    return sub(lit(1), over(sub(p, p0), shock_stiffness(phase, p0, p)));
}

static DbReal on_isentrope(const DbPhase *phase, DbReal p0, DbReal p) {
    return power(over(add(p0, phase->pi), add(p, phase->pi)), over(lit(1), phase->gamma));
}

static DbMixture follow(Swelling *swelling, const DbMixture *ahead, DbReal p) {
    DbMixture behind = *ahead;
    behind.p = p;
    DbReal volume = lit(0);
    for (DbPhase *phase = behind.phase; phase < behind.phase + 2; phase++) {
        if (!present(phase))
            continue;
        const DbReal ratio = swelling(phase, ahead->p, p);
        phase->rho = over(phase->rho, ratio);
        phase->alpha = mul(phase->alpha, ratio);
        volume = add(volume, phase->alpha);
    }
    for (int k = 0; k < 2; k++)
        behind.phase[k].alpha = over(behind.phase[k].alpha, volume);
    return behind;
}

DbMixture db_mixture_on_hugoniot(const DbMixture *ahead, DbReal p) {
    return follow(on_hugoniot, ahead, p);
}

DbMixture db_mixture_on_isentrope(const DbMixture *ahead, DbReal p) {
    return follow(on_isentrope, ahead, p);
}
