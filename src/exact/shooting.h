/* Small oscillations of the diffuse column, proportional to exp i(mθ − ωt). With φ = r ξ_r, the
 * Lagrangian pressure P, and the ρ, α_k, p and s = |b| of the column at rest,
 *
 *     φ' = [m²/(ρω²r) − rχ] P,     P' = [ρω² − σ (m² − 1) s/r²] φ/r,     χ = Σ α_k/(γ_k (p + Π_k)).
 *
 * This integrates them from near the centre to the uniform fluid outside, for a trial ω. */
#ifndef DROPBENCH_EXACT_SHOOTING_H
#define DROPBENCH_EXACT_SHOOTING_H

#include "exact/pressure_table.h"

#include <complex.h>
#include <stdbool.h>

typedef long double complex DbComplex;

typedef struct {
    int mode;
    bool allaire;            /* χ is that of the frozen speed of sound, not of Wood's */
    long double radius, eps; /* eps = 0 is a sharp interface */
    long double sigma, p_atm, alpha_min, alpha_max;
    long double rho[2], gamma[2], pi[2];
    long double compressibility;     /* a factor on χ, from 0 to 1 */
    const DbPressureTable *pressure; /* needed if that and eps are not 0 */
    long double inner, outer;        /* where the integration starts and ends */
    long double step;                /* as a share of the local length scale */
} DbLiquidColumn;

typedef struct {
    DbComplex mismatch; /* with the solution outside; zero for an eigenvalue, and analytic in ω */
    bool nodeless;      /* whether Re φ stayed positive */
} DbShot;

long double db_column_density(const DbLiquidColumn *column, long double r);

/* σ (m² − 1) s/r² */
long double db_column_tension(const DbLiquidColumn *column, long double r);

DbShot db_column_shoot(const DbLiquidColumn *column, DbComplex omega);

#endif
