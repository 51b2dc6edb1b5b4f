/* Piecewise Chebyshev interpolants: how a function known in MPFR is evaluated quickly in double. */
#ifndef DROPBENCH_EXACT_INTERPOLANT_H
#define DROPBENCH_EXACT_INTERPOLANT_H

#include "base/error.h"

enum { DB_INTERPOLANT_MAX_COMPONENTS = 8 };

typedef struct {
    /* Is called with falling x, so that it can carry an integral along. */
    void (*evaluate)(void *context, double x, double values[]);
    void *context;
    int components;
    double lower, upper;
    double panel_width; /* at most */
    /* An error is measured against the sum of this and the largest value on the panel. */
    double scale[DB_INTERPOLANT_MAX_COMPONENTS];
} DbTabulation;

typedef struct {
    int components, panels;
    double upper, panels_per_unit;
    double *coefficients; /* [panel][component][degree] */
} DbInterpolant;

/* Fails unless the interpolant matches the function to round-off between all its nodes. */
DbStatus db_interpolant_build(const DbTabulation *tabulation, DbInterpolant *interpolant,
                              DbError *error);

/* For lower ≤ x ≤ upper. */
double db_interpolant_evaluate(const DbInterpolant *interpolant, int component, double x);

/* Also takes a zeroed interpolant, or one whose build failed. */
void db_interpolant_release(DbInterpolant *interpolant);

#endif
