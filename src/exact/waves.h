/* The two outer waves of the Riemann problem, in MPFR. */
#ifndef DROPBENCH_EXACT_WAVES_H
#define DROPBENCH_EXACT_WAVES_H

#include "exact/mixture.h"
#include "exact/quadrature.h"

/* Pressures count from the vacuum's, and each Π has moved to match, which changes no other
 * quantity. A pressure close to that of the vacuum then keeps its digits. */
typedef struct {
    int direction; /* −1 for the left wave, 1 for the right */
    DbMixture ahead, behind;
    DbReal head, tail; /* speeds; equal for a shock */
} DbWave;

typedef struct {
    DbReal vacuum_pressure;
    DbWave wave[2];
} DbWaves;

enum { DB_RIEMANN_INPUTS = 15 };

/* From γ1, Π1, γ2, Π2, and α1, ρ1, ρ2, u, p on the left and on the right; then 1 for Kapila's
 * model or 0 for Allaire's. Refuses a vacuum. */
DbStatus db_waves_solve(const DbReal input[DB_RIEMANN_INPUTS], DbWaves *waves, DbError *error);

/* The state at pressure p in the wave's fan, reached from the state `from` in that fan:
 * du = ± dp/(ρa). */
DbMixture db_wave_expand(const DbWave *wave, const DbGaussRule *rule, const DbMixture *from,
                         DbReal p);

/* u ± a */
DbReal db_wave_characteristic(const DbWave *wave, const DbMixture *state);

#endif
