/* A flow as a function of space and time. Initial data, exact solutions and measurements meet in
 * this type. */
#ifndef DROPBENCH_BASE_FLOW_H
#define DROPBENCH_BASE_FLOW_H

#include "base/error.h"
#include "base/variables.h"

/* Both functions fill the standard variables. A flow that is made for a model with extra fields
 * sets those too; the solver has zeroed them. */
typedef struct {
    /* Coordinates beyond the flow's dimension are zero. Only the thread that called the library
     * calls this, unless the flow is a boundary's. */
    DbStatus (*sample)(const void *context, const double x[3], double t, double *primitive,
                       DbError *error);
    const void *context;
    /* NULL, unless the flow solves the equations only with a source: then that source, as it adds
     * to ∂t of the conserved and of the primitive variables. It must be thread-safe. */
    void (*source)(const void *context, const double x[3], double t, double *conserved,
                   double *primitive);
    const DbVariables *variables; /* those of such a model, if the flow knows them; else NULL */
} DbFlow;

#endif
