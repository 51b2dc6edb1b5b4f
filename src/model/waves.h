/* Wave speeds. Along x_j the eigenvalues are u_j, u_j ± c_h and u_j ± sqrt(k1 ± k3), with
 *
 *   a_σ² = σ|b| (1 − n_j²)/ρ,   k1 = (a² + a_σ²)/2,   k3 = sqrt(k1² − (1 − n_j²) a² a_σ²). */
#ifndef DROPBENCH_MODEL_WAVES_H
#define DROPBENCH_MODEL_WAVES_H

#include "model/eos.h"
#include "model/scripted.h"

/* max |λ − u_j| */
DB_INLINE vreal signal_speed(const DbModel *m, Place place, const vreal *q, const vreal *v, int j) {
    const vreal over_rho = 1 / density(q), norm = interface_density(m, q);
    const vreal n = q[B + j] * (1 / norm);
    const vreal sound2 = stiffness(m, v).modulus * over_rho;
    const vreal capillary2 = m->sigma * norm * over_rho * (1 - n * n);
    /* k3² as a sum, in which nothing cancels. */
    const vreal k2 = 0.5 * (sound2 - capillary2);
    const vreal k3 = vsqrt(k2 * k2 + n * n * sound2 * vabs(capillary2));
    const vreal fast = vsqrt(0.5 * (sound2 + capillary2) + k3);
    vreal speed = CLEANING ? vmax(vsplat(m->ch), fast) : fast;
    raise_to_scripted_speed(m, place, q, v, j, &speed);
    return speed;
}

typedef struct {
    vreal lowest, highest;
} Spectrum;

DB_INLINE Spectrum spectrum(const DbModel *m, Place place, const vreal *q, const vreal *v, int j) {
    const vreal signal = signal_speed(m, place, q, v, j);
    return (Spectrum){v[U + j] - signal, v[U + j] + signal};
}

/* The size against which a change of each field, primitive or conserved, is large or small: that of
 * a strong sound wave, and for b = ∇c and ψ that of an interface one cell wide. */
DB_INLINE void natural_scales(const DbModel *m, Place place, const vreal *q, const vreal *v,
                              bool primitive, double cell_size, vreal *restrict scale) {
    const vreal rho = density(q), modulus = stiffness(m, v).modulus, sound = vsqrt(modulus / rho);
    EACH_FIELD(f) scale[f] = vsplat(1 / cell_size);
    scale[RHO1] = primitive ? v[RHO1] : rho;
    scale[RHO2] = primitive ? v[RHO2] : rho;
    EACH_COMPONENT(i) scale[U + i] = primitive ? sound : rho * sound;
    scale[P] = modulus;
    scale[ALPHA] = scale[COLOUR] = vsplat(1);
    set_scripted_scales(m, place, q, v, cell_size, scale);
}

#endif
