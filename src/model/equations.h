/* The model as ∂t Q + ∂_j F_j(Q) + B_j(Q) ∂_j Q = S(Q):
 *
 *   ∂t(α_k ρ_k) + ∂_j(α_k ρ_k u_j) = 0
 *   ∂t(ρu_i) + ∂_j(ρ u_i u_j + p δ_ij + Ω_ij) + g G_i = ρ f_i
 *   ∂t(ρE) + ∂_j[(ρE + p) u_j + Ω_jk u_k] + g G_i u_i + e σ c_h W = ρ u_i f_i
 *   ∂t α1 + ∂_j(α1 u_j) − (α1 + K) ∂_j u_j = 0
 *   ∂t b_i + ∂_j(u_k b_k δ_ij + c_h ε_ijk ψ_k) + u_j (∂_j b_i − ∂_i b_j) = 0
 *   ∂t c + u_j ∂_j c = 0
 *   ∂t ψ_i − ∂_j(c_h ε_ijk b_k) + u_j ∂_j ψ_i = −κ ψ_i
 *
 * with gravity f, n = b/|b|, Ω_ij = σ|b| (n_i n_j − δ_ij), G_i = σ n_j (∂_i b_j − ∂_j b_i) and
 * W = n_i ε_ijk ∂_j ψ_k. The switch g is Godunov–Powell's, and e the GLM energy correction's.
 * A script may add to F_j, B_j and S (scripted.h).
 *
 * The paper moves α1 by u·∇α1. But ρE holds α1 γΠ/(γ − 1), moved by a flux: unless α1 has the same
 * flux, the discrete product rule's error enters p multiplied by Π. */
#ifndef DROPBENCH_MODEL_EQUATIONS_H
#define DROPBENCH_MODEL_EQUATIONS_H

#include "model/eos.h"
#include "model/scripted.h"

/* The product (α1 + K) ∂_j u_j needs the jump across a face of the very polynomial u that a cell
 * differentiates; that of ρu/ρ differs by enough to cost an order. So u_j travels to the faces as a
 * flux of c, which has none of its own, and a product −∂_j u_j takes it back. A script's flux
 * of c arrives as a product. */
enum { VELOCITY_FLUX = COLOUR };

/* F_j, from both forms of one state. */
DB_INLINE void flux(const DbModel *m, Place place, const vreal *q, const vreal *v, int j,
                    vreal *restrict f) {
    const vreal norm = interface_density(m, q);
    const vreal tension = m->sigma * q[B + j] * (1 / norm); /* Ω_ij = tension b_i − σ|b| δ_ij */
    const vreal isotropic = v[P] - m->sigma * norm;
    const vreal u_dot_b = dot(v + U, q + B);

    EACH_FIELD(k) f[k] = vsplat(0);
    f[MASS1] = q[MASS1] * v[U + j];
    f[MASS2] = q[MASS2] * v[U + j];
    EACH_COMPONENT(i) f[MOMENTUM + i] = q[MOMENTUM + i] * v[U + j] + tension * q[B + i];
    f[MOMENTUM + j] += isotropic;
    f[ENERGY] = (q[ENERGY] + isotropic) * v[U + j] + tension * u_dot_b;
    f[ALPHA] = q[ALPHA] * v[U + j];
    f[B + j] = u_dot_b;
    f[VELOCITY_FLUX] = v[U + j];
    EACH_PSI(k) {
        if (k == j)
            continue;
        const int i = third(j, k);
        f[B + i] = levi_civita(i, j) * m->ch * q[PSI + k];
        f[PSI + k] = -levi_civita(k, j) * m->ch * q[B + i];
    }
    add_scripted_flux(m, place, q, v, j, f);
}

/* All that B_j needs of a state. */
typedef struct {
    vreal u[COMPONENTS], sigma_n[COMPONENTS];
    vreal dilation; /* α1 + K */
    vreal scripted[SCRIPTED_COEFFICIENTS];
} Coefficients;

DB_INLINE Coefficients coefficients(const DbModel *m, Place place, const vreal *q, const vreal *v) {
    Coefficients at = {0};
    EACH_COMPONENT(i) {
        at.u[i] = v[U + i];
        at.sigma_n[i] = m->sigma * q[B + i] * (1 / interface_density(m, q));
    }
    at.dilation = dilation(m, v);
    scripted_coefficients(m, place, q, v, at.scripted);
    return at;
}

/* Adds B_j ∂_j Q, given d = ∂_j Q, but with ∂_j u_j in the place of ∂_j(ρu_j). */
DB_INLINE void add_products(const DbModel *m, const Coefficients *at, int j, const vreal *d,
                            vreal *restrict sum) {
    const vreal *u = at->u, *sigma_n = at->sigma_n;
    sum[ALPHA] -= at->dilation * d[U + j];
    sum[VELOCITY_FLUX] -= d[U + j];
    sum[COLOUR] += u[j] * d[COLOUR];
    EACH_COMPONENT(i) {
        if (i == j)
            continue;
        const vreal shear = d[B + i]; /* ∂_j b_i enters equation i, and j with a minus */
        sum[B + i] += u[j] * shear;
        sum[B + j] -= u[i] * shear;
        if (m->godunov_powell) {
            sum[MOMENTUM + i] -= sigma_n[j] * shear;
            sum[MOMENTUM + j] += sigma_n[i] * shear;
            sum[ENERGY] += (u[j] * sigma_n[i] - u[i] * sigma_n[j]) * shear;
        }
    }
    EACH_PSI(k) {
        sum[PSI + k] += u[j] * d[PSI + k];
        if (k != j && m->glm_energy) {
            const int i = third(j, k);
            sum[ENERGY] += levi_civita(i, j) * m->ch * sigma_n[i] * d[PSI + k];
        }
    }
    add_scripted_products(at->scripted, j, d, sum);
}

/* The fields of `d` that add_products reads, a bit each: no others need be differentiated. */
DB_INLINE unsigned fields_in_products(int j) {
    const unsigned transported = (1U << EXTRA) - (1U << B) - (1U << (B + j));
    return transported | 1U << (U + j) | (const unsigned[3]){SCRIPTED_GRADIENTS}[j];
}

/* Those of them that V does not hold, which only a script reads. A cell differentiates the
 * polynomial Q for them, since a face takes its jump: the chain rule on V would cost an order. */
DB_INLINE unsigned conserved_in_products(int j) {
    return fields_in_products(j) & ((1U << ALPHA) - 1 - (1U << (U + j)));
}

/* Adds κψ, which is the same for both forms of the state. */
DB_INLINE void add_damping(const DbModel *m, const vreal *state, vreal *restrict sum) {
    EACH_PSI(k) sum[PSI + k] += m->kappa * state[PSI + k];
}

DB_INLINE void subtract_source(const DbModel *m, Place place, const vreal *q, const vreal *v,
                               vreal *restrict sum) {
    add_damping(m, q, sum);
    subtract_scripted_source(m, place, q, v, sum);
    if (m->has_gravity)
        EACH_COMPONENT(i) {
            sum[MOMENTUM + i] -= m->gravity[i] * density(q);
            sum[ENERGY] -= m->gravity[i] * q[MOMENTUM + i];
        }
}

#endif
