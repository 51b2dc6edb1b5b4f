/* libdropbench: exact solutions of compressible two-phase flow with surface tension, and the
 * sources of manufactured ones, in double precision and SI units.
 *
 *     cc main.c $(pkg-config --cflags --libs dropbench)
 *
 * A flow is made from a description: words key=value, as `dropbench export CASE --out FILE.flow`
 * writes them. It never changes afterwards, so any number of threads may evaluate it at once, and
 * may make other flows meanwhile. Nothing here prints, exits or keeps global state. */
#ifndef DROPBENCH_H
#define DROPBENCH_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Places in a state. The first six differ between the two forms. */
enum {
    DROPBENCH_RHO1, /* conserved: alpha1 rho1 */
    DROPBENCH_RHO2, /* alpha2 rho2 */
    DROPBENCH_U,    /* rho u */
    DROPBENCH_V,    /* rho v */
    DROPBENCH_W,    /* rho w */
    DROPBENCH_P,    /* rho E, with the surface energy sigma |b| */
    DROPBENCH_ALPHA1,
    DROPBENCH_B1,
    DROPBENCH_B2,
    DROPBENCH_B3,
    DROPBENCH_C,
    DROPBENCH_PSI1,
    DROPBENCH_PSI2,
    DROPBENCH_PSI3,
    DROPBENCH_VARIABLES
};

typedef struct dropbench_flow dropbench_flow;

/* A flow from a description, or from a file that holds one. On failure these return NULL, and put
 * the reason in `message`, which has room for `size` bytes or is NULL. */
dropbench_flow *dropbench_create(const char *description, char *message, size_t size);
dropbench_flow *dropbench_load(const char *path, char *message, size_t size);

/* Takes NULL too. */
void dropbench_destroy(dropbench_flow *flow);

/* The state at the point x and the time t; coordinates beyond the flow's dimension are ignored.
 * These return 0. They return 1, and fill the result with NaN, if the flow is NULL, if x or t is
 * not finite, or if the flow is not known at t: a Riemann problem before 0, an ellipse but at 0. */
int dropbench_primitive(const dropbench_flow *flow, const double x[3], double t,
                        double state[DROPBENCH_VARIABLES]);
int dropbench_conserved(const dropbench_flow *flow, const double x[3], double t,
                        double state[DROPBENCH_VARIABLES]);

/* What a solver must add to the rate of change of each variable, for the flow to solve its
 * equations. It is zero unless the flow is manufactured. The return value is as above. */
int dropbench_primitive_source(const dropbench_flow *flow, const double x[3], double t,
                               double source[DROPBENCH_VARIABLES]);
int dropbench_conserved_source(const dropbench_flow *flow, const double x[3], double t,
                               double source[DROPBENCH_VARIABLES]);

/* Such as "1.0.0". */
const char *dropbench_version(void);

#ifdef __cplusplus
}
#endif

#endif
