#include "exact/waves.h"

/* A star pressure below e^−230 = 1e-100 of the higher initial one counts as a vacuum. */
static const double VACUUM = -230;

enum { MAX_ITERATIONS = 1000 };

/* du/d(ln p) = p/(ρa). Its branch points, where some p + Π or the sum in Wood's formula vanishes,
 * have |Im ln p| > π/2. */
static DbReal fan_slope(const void *ahead, DbReal log_p) {
    const DbMixture state = db_mixture_on_isentrope(ahead, exponential(log_p));
    return over(state.p, mul(db_mixture_density(&state), db_mixture_sound_speed(&state)));
}

DbMixture db_wave_expand(const DbWave *wave, const DbGaussRule *rule, const DbMixture *from,
                         DbReal p) {
    const DbReal change =
        db_gauss_integrate(rule, fan_slope, &wave->ahead, logarithm(from->p), logarithm(p));
    DbMixture state = db_mixture_on_isentrope(&wave->ahead, p);
    state.u = add(from->u, mul(lit(wave->direction), change));
    return state;
}

DbReal db_wave_characteristic(const DbWave *wave, const DbMixture *state) {
    return add(state->u, mul(lit(wave->direction), db_mixture_sound_speed(state)));
}

/* Makes p the pressure behind the wave. A fan goes on from where it last ended. */
static void set_pressure(DbWave *wave, const DbGaussRule *rule, DbReal p) {
    const DbMixture *ahead = &wave->ahead;
    if (less(p, ahead->p)) {
        const DbMixture *from = less(wave->behind.p, ahead->p) ? &wave->behind : ahead;
        wave->behind = db_wave_expand(wave, rule, from, p);
        wave->head = db_wave_characteristic(wave, ahead);
        wave->tail = db_wave_characteristic(wave, &wave->behind);
    } else {
        const DbReal flux = mul(lit(wave->direction), db_mixture_shock_flux(ahead, p));
        wave->behind = db_mixture_on_hugoniot(ahead, p);
        wave->behind.u = add(ahead->u, over(sub(p, ahead->p), flux));
        wave->head = wave->tail = add(ahead->u, over(flux, db_mixture_density(ahead)));
    }
}

/* u*R − u*L, if the star pressure were e^s times the higher initial one. It rises with s and is
 * convex. */
static DbReal gap(DbWave wave[2], const DbGaussRule *rule, DbReal s) {
    const DbReal p = mul(greater(wave[0].ahead.p, wave[1].ahead.p), exponential(s));
    for (int side = 0; side < 2; side++)
        set_pressure(&wave[side], rule, p);
    return sub(wave[1].behind.u, wave[0].behind.u);
}

/* The secant method from above, which on a convex function never passes the root. Its order is
 * 1.618, so a step below 5/8 of the bits is the last that matters. */
static DbStatus close_gap(DbWave wave[2], const DbGaussRule *rule, DbError *error) {
    const long bits = bits_of(wave[0].ahead.p);
    DbReal s = real(0, bits);
    while (sign(gap(wave, rule, s)) < 0)
        s = add(s, lit(1));
    DbReal step = real(-1, bits);
    DbReal previous = gap(wave, rule, sub(s, step));
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        const DbReal current = gap(wave, rule, s);
        if (negligible(step, lit(1), bits * 5 / 8))
            return DB_OK;
        step = over(mul(step, current), sub(previous, current));
        s = add(s, step);
        previous = current;
        if (!mpfr_number_p(s.head))
            break;
        if (nearest(s) < VACUUM)
            return DB_FAIL(error, DB_BAD_INPUT,
                           "a vacuum forms: the states move apart at u_right - u_left = %g, faster "
                           "than they can expand, so there is no star state",
                           nearest(sub(wave[1].ahead.u, wave[0].ahead.u)));
    }
    return DB_FAIL(error, DB_BAD_INPUT, "the star pressure cannot be found for these states");
}

DbStatus db_waves_solve(const DbReal input[DB_RIEMANN_INPUTS], DbWaves *waves, DbError *error) {
    DbWave *wave = waves->wave;
    DB_TRY(db_mixture_read(input, input + 4, "_left", &wave[0].ahead, error));
    DB_TRY(db_mixture_read(input, input + 9, "_right", &wave[1].ahead, error));
    for (int side = 0; side < 2 && sign(input[14]) == 0; side++)
        db_mixture_freeze(&wave[side].ahead);
    waves->vacuum_pressure = greater(db_mixture_least_pressure(&wave[0].ahead),
                                     db_mixture_least_pressure(&wave[1].ahead));
    for (int side = 0; side < 2; side++) {
        DbMixture *ahead = &wave[side].ahead;
        ahead->p = sub(ahead->p, waves->vacuum_pressure);
        for (int k = 0; k < 2; k++)
            ahead->phase[k].pi = add(ahead->phase[k].pi, waves->vacuum_pressure);
        wave[side].direction = 2 * side - 1;
        wave[side].behind = *ahead;
    }

    DbGaussRule rule;
    DB_TRY(db_gauss_build(bits_of(input[0]), 1, &rule, error));
    const DbStatus status = close_gap(wave, &rule, error);
    db_gauss_release(&rule);
    /* The mean of the two, which symmetric data make exactly zero. */
    wave[0].behind.u = wave[1].behind.u =
        mul(lit(0.5), cancel(wave[0].behind.u, neg(wave[1].behind.u)));
    return status;
}
