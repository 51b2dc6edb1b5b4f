/* Polynomial WENO reconstruction of degree M along a line of cells.
 *
 * Each stencil of M + 1 cells gives a polynomial, with values w at the Gauss nodes. These are
 * blended with weights λ/(σ + ε)^8, where σ = Σ_α ∫ (∂^α w/w0)², w0 = ε + Σ|w| over all stencils
 * and nodes, ε = 1e-14, and λ is 1e5 for a central stencil and 1 for the two one-sided ones. */
#ifndef DROPBENCH_SCHEME_WENO_H
#define DROPBENCH_SCHEME_WENO_H

#include "base/error.h"
#include "base/vreal.h"

#include <stdbool.h>

enum { DB_MAX_WENO_DEGREE = 5, DB_MAX_STENCILS = 4 };

typedef enum { DB_FROM_AVERAGES, DB_FROM_CENTRES } DbWenoData;

/* Both matrices act on the differences between the stencil's other M cells and the cell itself, so
 * that a constant is kept exactly and a large mean costs no digits. */
typedef struct {
    double value[DB_MAX_WENO_DEGREE + 2][DB_MAX_WENO_DEGREE]; /* at the nodes, then the centre */
    double indicator[DB_MAX_WENO_DEGREE]
                    [DB_MAX_WENO_DEGREE]; /* upper triangle of a quadratic form */
} DbStencil;

typedef struct {
    int degree;
    DbStencil stencil[DB_MAX_STENCILS];
} DbWeno;

DbStatus db_weno_init(DbWeno *weno, int degree, DbWenoData data, DbError *error);

/* Reconstructs `count` adjacent quantities, whose neighbours lie up to M times `stride` to either
 * side. The result is [node][count], or the values at the centre alone. */
void db_weno_apply(const DbWeno *weno, bool centre_only, size_t count, const vreal *in,
                   size_t stride, vreal *out);

#endif
