/* The equations of motion, stated apart from the solver's so that they can judge it.
 *
 *   ∂t(α_k ρ_k) + ∂_j(α_k ρ_k u_j) = 0
 *   ∂t(ρu_i) + ∂_j(ρ u_i u_j + p δ_ij + Ω_ij) + g G_i = ρ f_i
 *   ∂t(ρE) + ∂_j[(ρE + p) u_j + Ω_jk u_k] + g G_i u_i + e σ c_h W = ρ u_i f_i
 *   Dα1 − K ∂_j u_j = 0,   Dc = 0
 *   ∂t b_i + ∂_i(u_j b_j) + u_j (∂_j b_i − ∂_i b_j) + c_h ε_ijk ∂_j ψ_k = 0
 *   Dψ_i − c_h ε_ijk ∂_j b_k + κ ψ_i = 0
 *
 * with gravity f, n = b/|b|, D = ∂t + u_j ∂_j, Ω_ij = σ|b| (n_i n_j − δ_ij), G_i = σ n_j (∂_i b_j −
 * ∂_j b_i), W = n_i ε_ijk ∂_j ψ_k and ρE = Σ α_k (p + γ_k Π_k)/(γ_k − 1) + ½ρ|u|² + σ|b|. */
#ifndef DROPBENCH_EXACT_RESIDUAL_H
#define DROPBENCH_EXACT_RESIDUAL_H

#include "exact/added.h"

typedef struct {
    double gamma[2], pi[2], sigma, gravity[3];
    double ch, kappa;                /* both zero without GLM */
    bool godunov_powell, glm_energy; /* g and e */
    const DbAdded *added;            /* NULL, or the terms of a script */
    bool allaire;                    /* K = 0 */
} DbSystem;

static inline const DbVariables *db_system_variables(const DbSystem *system) {
    return system->added ? &system->added->variables : &db_standard_variables;
}

/* The primitive variables at a point, and their derivatives. */
typedef struct {
    double x[3], t;
    double value[DB_MOST_VARIABLES], rate[DB_MOST_VARIABLES], gradient[3][DB_MOST_VARIABLES];
    bool varies[3]; /* false along an axis where the whole gradient is zero */
} DbJet;

DbStatus db_system_check(const DbSystem *system, DbError *error);

void db_system_conserved(const DbSystem *system, const double primitive[DB_VARIABLES],
                         double conserved[DB_VARIABLES]);

/* The left sides above less the right ones, with a script's terms, and (∂Q/∂V)⁻¹ times them.
 * b must not be zero. */
void db_system_residual(const DbSystem *system, const DbJet *jet, double *conserved,
                        double *primitive);

#endif
