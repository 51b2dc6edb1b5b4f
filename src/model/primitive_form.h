/* The model of equations.h in primitive variables, with D = ∂t + u_j ∂_j and θ = ∂_j u_j:
 *
 *   Dρ1 = −ρ1 (α1 + K)/α1 θ          Dρ2 = −ρ2 (α2 − K)/α2 θ
 *   ρ Du_i = −∂_i p − σ n_i (δ_jk − n_j n_k) ∂_j b_k + (1 − g) G_i + ρ f_i
 *   Dp = −ρa² θ + (1 − e) Γ σ c_h W
 *   Dα1 = K θ                        Dc = 0
 *   Db_i = −b_j ∂_i u_j − c_h ε_ijk ∂_j ψ_k
 *   Dψ_i = c_h ε_ijk ∂_j b_k − κ ψ_i */
#ifndef DROPBENCH_MODEL_PRIMITIVE_FORM_H
#define DROPBENCH_MODEL_PRIMITIVE_FORM_H

#include "model/equations.h"

/* −∂t V. d[j] is ∂_j V. */
DB_INLINE void primitive_minus_rate(const DbModel *m, Place place, const vreal *v,
                                    const vreal *const d[DIM], vreal *restrict minus_rate) {
    const vreal over_rho = 1 / (v[ALPHA] * v[RHO1] + (1 - v[ALPHA]) * v[RHO2]);
    const vreal over_norm = 1 / interface_density(m, v);
    const Stiffness gas = stiffness(m, v);
    vreal n[COMPONENTS];
    EACH_COMPONENT(i) n[i] = v[B + i] * over_norm;

    EACH_FIELD(f) minus_rate[f] = f < EXTRA ? v[U] * d[0][f] : vsplat(-0.0);
    vreal theta = d[0][U];
    vreal bending = d[0][B] - n[0] * dot(n, d[0] + B); /* (δ_jk − n_j n_k) ∂_j b_k */
    DB_UNROLL
    for (int j = 1; j < DIM; j++) {
        EACH_BUILT_IN_FIELD(f) minus_rate[f] += v[U + j] * d[j][f];
        theta += d[j][U + j];
        bending += d[j][B + j] - n[j] * dot(n, d[j] + B);
    }

    minus_rate[RHO1] += v[RHO1] * gas.share[0] * theta;
    minus_rate[RHO2] += v[RHO2] * gas.share[1] * theta;
    minus_rate[P] += gas.modulus * theta;
    minus_rate[ALPHA] -= gas.kapila * theta;

    const vreal capillarity = m->sigma * over_rho;
    EACH_COMPONENT(i) minus_rate[U + i] += capillarity * bending * n[i];
    EACH_AXIS(j) {
        minus_rate[U + j] += over_rho * d[j][P];
        minus_rate[B + j] += dot(v + B, d[j] + U);
    }
    if (!m->godunov_powell)
        EACH_AXIS(j) EACH_COMPONENT(i) {
            if (i == j)
                continue;
            minus_rate[U + i] += capillarity * d[j][B + i] * n[j];
            minus_rate[U + j] -= capillarity * d[j][B + i] * n[i];
        }

    if (CLEANING) {
        vreal ch_w = vsplat(0);
        EACH_AXIS(j) EACH_PSI(k) {
            if (k == j)
                continue;
            const int i = third(j, k);
            const vreal cleaning = levi_civita(i, j) * m->ch * d[j][PSI + k];
            minus_rate[B + i] += cleaning;
            minus_rate[PSI + k] -= levi_civita(k, j) * m->ch * d[j][B + i];
            ch_w += n[i] * cleaning;
        }
        if (!m->glm_energy)
            minus_rate[P] -= m->sigma * ch_w / mix(v[ALPHA], m->heat);
        add_damping(m, v, minus_rate);
    }
    if (m->has_gravity)
        EACH_COMPONENT(i) minus_rate[U + i] -= m->gravity[i];
    if (SCRIPTED) {
        vreal q[FIELDS];
        to_conserved(m, v, q);
        add_scripted_minus_rate(m, place, q, v, d, minus_rate);
    }
}

#endif
