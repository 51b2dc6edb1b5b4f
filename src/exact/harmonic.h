/* A uniform state with plane waves on it, in primitive variables:
 *
 *     V = mean + Σ (sine sin θ + cosine cos θ),     θ = k·x − ωt.
 *
 * With the residual of the equations as a source, any such flow is a manufactured solution. */
#ifndef DROPBENCH_EXACT_HARMONIC_H
#define DROPBENCH_EXACT_HARMONIC_H

#include "exact/residual.h"

enum { DB_MAX_PLANE_WAVES = 8 };

typedef struct {
    double wavenumber[3], frequency; /* k and ω */
    double sine[DB_MOST_VARIABLES], cosine[DB_MOST_VARIABLES];
} DbPlaneWave;

typedef struct {
    DbSystem system;
    double mean[DB_MOST_VARIABLES];
    int waves;
    DbPlaneWave wave[DB_MAX_PLANE_WAVES];
} DbHarmonic;

/* The state must stay physical even where the crests of all waves meet. */
DbStatus db_harmonic_check(const DbHarmonic *harmonic, DbError *error);

/* Thread-safe flows, without and with the source; for that, b must stay away from zero too. Pass
 * the context to db_harmonic_destroy. */
DbStatus db_harmonic_create(const DbHarmonic *harmonic, DbFlow *flow, DbError *error);
DbStatus db_manufactured_create(const DbHarmonic *harmonic, DbFlow *flow, DbError *error);
void db_harmonic_destroy(void *context);

#endif
