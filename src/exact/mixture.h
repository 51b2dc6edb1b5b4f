/* Two stiffened gases at one pressure and velocity, in MPFR. Through a wave the mass fractions stay
 * as they are, and each phase follows its own Hugoniot curve or isentrope. A phase with α = 0 is
 * absent: it sets no bound on the pressure, and keeps its density. */
#ifndef DROPBENCH_EXACT_MIXTURE_H
#define DROPBENCH_EXACT_MIXTURE_H

#include "base/error.h"
#include "exact/real.h"

typedef struct {
    DbReal gamma, pi, rho, alpha;
} DbPhase;

typedef struct {
    DbPhase phase[2];
    DbReal u, p;
} DbMixture;

/* From γ1, Π1, γ2, Π2 and α1, ρ1, ρ2, u, p. Messages add `suffix` to the keys of the state. */
DbStatus db_mixture_read(const DbReal fluids[4], const DbReal state[5], const char *suffix,
                         DbMixture *mixture, DbError *error);

/* Allaire's model keeps α1, so that the mixture is one stiffened gas. This gives both phases the γ
 * and Π of that gas, after which every function here holds for that model. */
void db_mixture_freeze(DbMixture *mixture);

/* ρ a² of the pure phase: γ (p + Π) */
DbReal db_phase_stiffness(const DbPhase *phase, DbReal p);

DbReal db_mixture_density(const DbMixture *mixture);

/* Wood's: 1/(ρa²) = Σ α_k / (γ_k (p + Π_k)) */
DbReal db_mixture_sound_speed(const DbMixture *mixture);

/* The pressure at which a phase has expanded without bound: the greatest −Π_k. */
DbReal db_mixture_least_pressure(const DbMixture *mixture);

/* The mass flux through a shock that raises the pressure to p. */
DbReal db_mixture_shock_flux(const DbMixture *ahead, DbReal p);

/* The state at pressure p. Its velocity is left to the caller, who knows the wave's direction. */
DbMixture db_mixture_on_hugoniot(const DbMixture *ahead, DbReal p);
DbMixture db_mixture_on_isentrope(const DbMixture *ahead, DbReal p);

#endif
