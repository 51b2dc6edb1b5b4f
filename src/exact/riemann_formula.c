/* The star states of the Riemann problem, and a single shock, as formulas. */
#include "exact/riemann.h"

#include "exact/waves.h"

/* The quadrature of the fans takes time like the cube of the digits. */
enum { RIEMANN_DIGITS = 100 };

static DbStatus solve_riemann(const DbReal in[], DbReal out[], DbError *error) {
    DbWaves waves;
    DB_TRY(db_waves_solve(in, &waves, error));
    out[0] = cancel(waves.wave[0].behind.p, neg(waves.vacuum_pressure));
    out[1] = waves.wave[0].behind.u;
    for (int side = 0; side < 2; side++) {
        const DbWave *wave = &waves.wave[side];
        out[2 + side] = db_mixture_density(&wave->behind);
        out[4 + side] = wave->behind.phase[0].alpha;
        out[6 + side] = wave->behind.phase[0].rho;
        out[8 + side] = wave->behind.phase[1].rho;
        out[10 + side] = wave->head;
        out[12 + side] = wave->tail;
    }
    return DB_OK;
}

const DbFormula db_riemann_formula = {
    .name = "riemann",
    .max_digits = RIEMANN_DIGITS,
    .inputs = {"gamma1", "pi1", "gamma2", "pi2", "alpha1_left", "rho1_left", "rho2_left", "u_left",
               "p_left", "alpha1_right", "rho1_right", "rho2_right", "u_right", "p_right",
               "kapila"},
    .outputs = {"p_star", "u_star", "rho_star_left", "rho_star_right", "alpha1_star_left",
                "alpha1_star_right", "rho1_star_left", "rho1_star_right", "rho2_star_left",
                "rho2_star_right", "head_left", "head_right", "tail_left", "tail_right"},
    .solve = solve_riemann};

/* The rise Δ of pressure across a shock of speed S relative to the fluid ahead. With
 * C_k = γ_k (p + Π_k), g_k = (γ_k + 1)/2 and M = ρS², the mass flux of mixture.h gives
 *     M α1/(C1 + g1 Δ) + M α2/(C2 + g2 Δ) = 1,
 * a quadratic whose greater root is the shock. With d_k = (C_k − M α_k)/g_k and e_k = M α_k/g_k, it
 * reads (Δ + d1)(Δ + d2) = e1 e2. */
static DbReal pressure_rise(const DbMixture *ahead, DbReal speed) {
    const DbReal momentum_flux = mul(db_mixture_density(ahead), square(speed));
    DbReal d[2];
    DbReal e[2];
    for (int k = 0; k < 2; k++) {
        const DbPhase *phase = &ahead->phase[k];
        const DbReal g = mul(lit(0.5), add(phase->gamma, lit(1)));
        e[k] = over(mul(momentum_flux, phase->alpha), g);
        d[k] = sub(over(db_phase_stiffness(phase, ahead->p), g), e[k]);
    }
    const DbReal spread = root(add(square(sub(d[0], d[1])), mul(lit(4), mul(e[0], e[1]))));
    return mul(lit(0.5), cancel(spread, add(d[0], d[1])));
}

static DbStatus solve_shock(const DbReal in[], DbReal out[], DbError *error) {
    DbMixture ahead;
    DB_TRY(db_mixture_read(in + 2, in + 6, "", &ahead, error));
    for (int k = 0; k < 2; k++)
        if (sign(db_phase_stiffness(&ahead.phase[k], ahead.p)) <= 0)
            return DB_FAIL(error, DB_BAD_INPUT, "p + pi%d must be positive", k + 1);
    const DbMixture given = ahead;
    if (sign(in[11]) == 0)
        db_mixture_freeze(&ahead);
    const DbReal sound_speed = db_mixture_sound_speed(&ahead);
    DbReal unit = sound_speed;
    if (sign(in[1]) != 0) {
        const DbPhase *pure = &given.phase[nearest(in[1]) == 1 ? 0 : 1];
        unit = root(over(db_phase_stiffness(pure, ahead.p), pure->rho));
    }
    const DbReal speed = mul(in[0], unit);
    if (sign(cancel(speed, sound_speed)) < 0)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "mach must be at least %.9g, not %.9g: no shock is slower than sound in the "
                       "mixture ahead",
                       nearest(over(sound_speed, unit)), nearest(in[0]));

    const DbReal rise = pressure_rise(&ahead, speed);
    const DbMixture behind = db_mixture_on_hugoniot(&ahead, add(ahead.p, rise));
    out[0] = cancel(speed, neg(ahead.u));
    out[1] = behind.p;
    out[2] = cancel(over(rise, mul(db_mixture_density(&ahead), speed)), neg(ahead.u));
    out[3] = db_mixture_density(&behind);
    out[4] = behind.phase[0].rho;
    out[5] = behind.phase[1].rho;
    out[6] = behind.phase[0].alpha;
    out[7] = sound_speed;
    return DB_OK;
}

const DbFormula db_shock_formula = {
    .name = "shock",
    .max_digits = DB_MAX_DIGITS,
    .inputs = {"mach", "mach_of", "gamma1", "pi1", "gamma2", "pi2", "alpha1", "rho1", "rho2", "u",
               "p", "kapila"},
    .outputs = {"speed", "p", "u", "rho", "rho1", "rho2", "alpha1", "sound_speed_ahead"},
    .solve = solve_shock};
