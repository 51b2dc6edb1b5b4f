/* Integrals and extremes of the state, by the quadrature of each cell's own points. */
#ifndef DROPBENCH_MEASURE_INTEGRALS_H
#define DROPBENCH_MEASURE_INTEGRALS_H

#include "solver/solver.h"

typedef struct {
    double totals[DB_MOST_VARIABLES]; /* conserved */
    double inflow[DB_BALANCED];       /* through the boundary, since the start */
    double kinetic_energy, surface_energy;
    double centroid[3], spread[3]; /* mean and standard deviation of position, weighted by α1 ρ1 */
    /* ∫|∇×b| and ∫|∇×b|², and the same of ∇b, within cells. As in the paper, L2 takes no root. */
    double curl_l1, curl_l2, grad_b_l1, grad_b_l2;
    double minimum[DB_MOST_VARIABLES], maximum[DB_MOST_VARIABLES]; /* primitive */
} DbIntegrals;

DbStatus db_measure_integrals(const DbSolver *solver, DbIntegrals *integrals, DbError *error);

#endif
