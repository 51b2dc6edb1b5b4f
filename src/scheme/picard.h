/* The time side of the space-time predictor. Picard's iteration for ∂t V = −R(V) is
 *
 *   V(τ) ← V(0) − Δt ∫_0^τ R(V) dτ',
 *
 * and gains one order a sweep. A sweep is the matrix that takes R at τ = 0 and at the last sweep's
 * time nodes to V at its own. */
#ifndef DROPBENCH_SCHEME_PICARD_H
#define DROPBENCH_SCHEME_PICARD_H

#include "scheme/basis.h"

typedef enum {
    /* Sweep s interpolates R at s times, all that its order can use. R(0) is always one of them. */
    DB_PICARD_GROWING,
    /* The paper's: every sweep solves the Galerkin problem in time on all Gauss points. */
    DB_PICARD_FULL
} DbPicardKind;

typedef struct {
    int rates, nodes;
    double tau[DB_MAX_NODES];                      /* [node] */
    double weight[DB_MAX_NODES][DB_MAX_NODES + 1]; /* [node][rate] */
    double of_source[DB_MAX_NODES][DB_MAX_NODES];  /* [node][source time]: ∫ of a given source */
} DbSweep;

typedef struct {
    int sweeps;
    DbSweep sweep[DB_MAX_NODES];
    DbQuadrature average;      /* the last sweep's nodes: the rule for averages over the step */
    DbQuadrature source_times; /* where a given source is sampled */
} DbPicard;

DbStatus db_picard_init(DbPicard *picard, DbPicardKind kind, int order, DbError *error);

/* `slices` holds R(0) and then R at the last sweep's nodes, `length` long and `stride` apart; those
 * are replaced by V at this sweep's. */
void db_sweep_apply(const DbSweep *sweep, double dt, size_t length, size_t stride,
                    const vreal *start, vreal *slices);

#endif
