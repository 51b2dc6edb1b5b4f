/* The variables of a two-phase flow, and a flow as a function of space and time. Initial data,
 * exact solutions and measurements meet in these types. */
#ifndef DROPBENCH_BASE_FLOW_H
#define DROPBENCH_BASE_FLOW_H

#include "base/error.h"

#include <stdbool.h>

/* Places in a full state. A vector takes three: v is DB_U + 1. */
enum {
    DB_RHO1 = 0, /* ρ1; in a conserved state α1 ρ1 */
    DB_RHO2 = 1, /* ρ2; α2 ρ2 */
    DB_U = 2,    /* u; ρu */
    DB_P = 5,    /* p; ρE */
    DB_ALPHA = 6,
    DB_BALANCED = DB_ALPHA, /* those before α1 obey balance laws */
    DB_B = 7,
    DB_COLOUR = 10,
    DB_PSI = 11,
    DB_VARIABLES = 14
};

/* "rho1", "rho2", "u", "v", "w", "p", "alpha1", "b1", "b2", "b3", "c", "psi1", "psi2", "psi3" */
const char *db_primitive_name(int variable);

/* "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhow", "rhoE", then as above */
const char *db_conserved_name(int variable);

typedef struct {
    /* Fills all of `primitive`. Coordinates beyond the flow's dimension are zero. Only the thread
     * that called the library calls this, unless the flow is a boundary's. */
    DbStatus (*sample)(const void *context, const double x[3], double t,
                       double primitive[DB_VARIABLES], DbError *error);
    const void *context;
    /* NULL, unless the flow solves the equations only with a source: then that source, as it adds
     * to ∂t of the conserved and of the primitive variables. It must be thread-safe. */
    void (*source)(const void *context, const double x[3], double t, double conserved[DB_VARIABLES],
                   double primitive[DB_VARIABLES]);
} DbFlow;

#endif
