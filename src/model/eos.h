/* Two stiffened gases at one pressure, and the change between primitive and conserved variables. */
#ifndef DROPBENCH_MODEL_EOS_H
#define DROPBENCH_MODEL_EOS_H

#include "model/state.h"

/* α1 x1 + α2 x2. So ρe = mix(heat) p + mix(cohesion), and Γ = 1/mix(heat). */
DB_INLINE vreal mix(vreal alpha, const double x[2]) {
    return alpha * x[0] + (1 - alpha) * x[1];
}

/* |b|, kept off zero so that n = b/|b| fades there. The state may be of either kind. */
DB_INLINE vreal interface_density(const DbModel *m, const vreal *state) {
    return vsqrt(dot(state + B, state + B) + m->b_floor2);
}

DB_INLINE vreal density(const vreal *q) {
    return q[MASS1] + q[MASS2];
}

/* ρE = ρe + ½ ρ|u|² + σ|b| */
DB_INLINE void to_conserved(const DbModel *m, const vreal *v, vreal *restrict q) {
    EACH_FIELD(f) q[f] = v[f];
    q[MASS1] = v[ALPHA] * v[RHO1];
    q[MASS2] = (1 - v[ALPHA]) * v[RHO2];
    EACH_COMPONENT(i) q[MOMENTUM + i] = density(q) * v[U + i];
    const vreal internal = mix(v[ALPHA], m->heat) * v[P] + mix(v[ALPHA], m->cohesion);
    q[ENERGY] = internal + 0.5 * dot(q + MOMENTUM, v + U) + m->sigma * interface_density(m, v);
}

DB_INLINE void to_primitive(const DbModel *m, const vreal *q, vreal *restrict v) {
    EACH_FIELD(f) v[f] = q[f];
    v[RHO1] = q[MASS1] / q[ALPHA];
    v[RHO2] = q[MASS2] / (1 - q[ALPHA]);
    EACH_COMPONENT(i) v[U + i] = q[MOMENTUM + i] * (1 / density(q));
    const vreal internal =
        q[ENERGY] - 0.5 * dot(q + MOMENTUM, v + U) - m->sigma * interface_density(m, q);
    v[P] = (internal - mix(q[ALPHA], m->cohesion)) / mix(q[ALPHA], m->heat);
}

/* The built-in kernels are compiled for either model, so that neither pays for a branch. */
DB_INLINE bool is_allaire(const DbModel *m) {
#ifdef ALLAIRE
    (void)m;
    return ALLAIRE;
#else
    return m->allaire;
#endif
}

/* ρa² in Allaire's model, where K = 0: the mixture is one stiffened gas, and this is its γ (p + Π).
 */
DB_INLINE vreal frozen_modulus(const DbModel *m, const vreal *v) {
    return v[P] + (v[P] + mix(v[ALPHA], m->cohesion)) / mix(v[ALPHA], m->heat);
}

/* How the mixture answers a compression. In Kapila's model, with C_k = γ_k (p + Π_k) and
 * d = α1 C2 + α2 C1: */
typedef struct {
    vreal modulus;  /* ρa² = C1 C2/d */
    vreal kapila;   /* K = α1 α2 (C2 − C1)/d */
    vreal share[2]; /* (α1 + K)/α1 = C2/d and (α2 − K)/α2 = C1/d */
} Stiffness;

DB_INLINE Stiffness stiffness(const DbModel *m, const vreal *v) {
    if (is_allaire(m))
        return (Stiffness){frozen_modulus(m, v), vsplat(0), {vsplat(1), vsplat(1)}};
    const vreal alpha1 = v[ALPHA], alpha2 = 1 - alpha1;
    const vreal c1 = m->gamma[0] * (v[P] + m->pi[0]), c2 = m->gamma[1] * (v[P] + m->pi[1]);
    const vreal over_d = 1 / (alpha1 * c2 + alpha2 * c1);
    const vreal share1 = c2 * over_d, share2 = c1 * over_d;
    return (Stiffness){.modulus = c1 * share1,
                       .kapila = alpha1 * alpha2 * (share1 - share2),
                       .share = {share1, share2}};
}

/* α1 + K: the share of a change of volume that falls to phase 1. */
DB_INLINE vreal dilation(const DbModel *m, const vreal *v) {
    return v[ALPHA] * stiffness(m, v).share[0];
}

/* The conditions for a state to be physical. A NaN fails each that it enters. */
DB_INLINE vmask is_finite(const vreal *q) {
    vreal sum = q[0];
    DB_UNROLL
    for (int f = 1; f < FIELDS; f++)
        sum += q[f];
    return vabs(sum) < HUGE_VAL;
}

DB_INLINE vmask has_both_phases(const vreal *q) {
    return q[ALPHA] * (1 - q[ALPHA]) > 0;
}

DB_INLINE vmask has_positive_masses(const DbModel *m, const vreal *q) {
    return (m->positivity == DB_MIXTURE ? density(q) : vmin(q[MASS1], q[MASS2])) > 0;
}

/* Allaire's model uses no speed of sound but the mixture's. */
DB_INLINE vmask has_real_sound_speeds(const DbModel *m, const vreal *v) {
    return is_allaire(m) ? frozen_modulus(m, v) > 0 : v[P] > m->lowest_p;
}

DB_INLINE vmask is_in_range(const DbModel *m, const vreal *q, const vreal *v) {
    return has_both_phases(q) & has_positive_masses(m, q) & has_real_sound_speeds(m, v);
}

DB_INLINE vmask is_admissible(const DbModel *m, const vreal *q, const vreal *v) {
    return is_finite(q) & is_in_range(m, q, v);
}

#endif
