/* The Riemann problem without surface tension, between two mixtures of the same two stiffened
 * gases. With α1 = 1 on one side and 0 on the other, it is that between the two gases. */
#ifndef DROPBENCH_EXACT_RIEMANN_H
#define DROPBENCH_EXACT_RIEMANN_H

#include "base/flow.h"
#include "exact/formula.h"

typedef struct {
    double gamma1, pi1, gamma2, pi2;
    double state[2][DB_VARIABLES]; /* primitive, left and right; b and ψ must be zero */
    int axis;                      /* 0, 1 or 2 */
    double position, time;         /* of the jump */
    bool allaire;                  /* no wave but the contact changes α1 */
} DbRiemann;

/* A thread-safe flow in double, from `time` on. A point on a jump has the state to its right. Pass
 * the flow's context to db_riemann_destroy. */
DbStatus db_riemann_create(const DbRiemann *riemann, DbFlow *flow, DbError *error);
void db_riemann_destroy(void *context);

/* The star states and the speeds of the waves. */
extern const DbFormula db_riemann_formula;

/* The state behind a shock of a given Mach number that runs to the right. The input `mach_of` says
 * whose speed of sound is meant: 0 the mixture's, 1 or 2 that pure fluid's. */
extern const DbFormula db_shock_formula;

#endif
