/* One plane wave of the equations in residual.h, linearised about a uniform state, with κ = 0:
 *
 *     V = mean + amplitude r sin k(e·x − λt),     λ = u·e ± μ.
 *
 * It misses the full equations by the square of the amplitude. */
#ifndef DROPBENCH_EXACT_LINEAR_WAVE_H
#define DROPBENCH_EXACT_LINEAR_WAVE_H

#include "exact/harmonic.h"

/* With t a unit vector across e, r is scaled to: */
typedef enum {
    DB_ACOUSTIC,  /* |u'| = μ */
    DB_CAPILLARY, /* |u'| = μ */
    DB_CLEANING,  /* b' − (b'·e) e = |b| t */
    DB_CONTACT    /* ρ1' = ρ1, ρ2' = −ρ2, α1' = α1 α2, c' = 1 */
} DbWaveFamily;

typedef struct {
    DbSystem system;
    double mean[DB_VARIABLES];
    DbWaveFamily family;
    bool backward; /* λ = u·e − μ */
    double wavenumber[3], amplitude;
    double polarisation; /* in degrees about e, of t from z × e; from x if e is along z */
} DbLinearWave;

/* Gives the flow to make with db_harmonic_create, and λ. Refuses a wave that does not move through
 * the fluid, other than the contact, and a cleaning wave in resonance with another. */
DbStatus db_linear_wave_solve(const DbLinearWave *wave, DbHarmonic *harmonic, double *speed,
                              DbError *error);

#endif
