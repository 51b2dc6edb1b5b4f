/* Composite Gauss–Legendre quadrature in MPFR, for integrands that are analytic within π/2 of the
 * real axis. */
#ifndef DROPBENCH_EXACT_QUADRATURE_H
#define DROPBENCH_EXACT_QUADRATURE_H

#include "base/error.h"
#include "exact/real.h"

typedef struct {
    DbReal x, weight; /* it stands for the two nodes ±x in (−1, 1) */
} DbNodePair;

typedef struct {
    double panel_width;
    int pairs;
    DbNodePair *nodes;
} DbGaussRule;

typedef DbReal DbIntegrand(const void *context, DbReal x);

/* A rule with nodes enough for `bits` on panels of the given width, which is at most 1. */
DbStatus db_gauss_build(long bits, double panel_width, DbGaussRule *rule, DbError *error);

DbReal db_gauss_integrate(const DbGaussRule *rule, DbIntegrand *f, const void *context, DbReal from,
                          DbReal to);

void db_gauss_release(DbGaussRule *rule);

#endif
