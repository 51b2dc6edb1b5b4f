/* Polynomial WENO reconstruction of degree M along a line of cells.
 *
 * Each stencil of M + 1 cells gives a polynomial, with values w at the Gauss nodes. These are
 * blended with weights λ/(σ + ε)^8, where σ = Σ_α ∫ (∂^α w/w0)², w0 = ε + Σ|w| over all stencils
 * and nodes, ε = 1e-14, and λ is 1e5 for a central stencil and 1 for the two one-sided ones.
 *
 * Such weights can multiply a disturbance several times a step. So mirrored data give the mirrored
 * result to the bit: each sum adds a term to its mirror image first. */
#ifndef DROPBENCH_SCHEME_WENO_H
#define DROPBENCH_SCHEME_WENO_H

#include "base/error.h"
#include "base/vreal.h"

#include <stdbool.h>

enum { DB_MAX_WENO_DEGREE = 5 };

typedef enum { DB_FROM_AVERAGES, DB_FROM_CENTRES } DbWenoData;

/* Both matrices act on the differences between the stencil's other M cells and the cell itself, so
 * that a constant is kept exactly and a large mean costs no digits. */
typedef struct {
    double value[DB_MAX_WENO_DEGREE + 2][DB_MAX_WENO_DEGREE]; /* at the nodes, then the centre */
    double indicator[DB_MAX_WENO_DEGREE]
                    [DB_MAX_WENO_DEGREE]; /* upper triangle of a quadratic form */
} DbStencil;

/* Each stencil also serves as its mirror image, on the line read backwards. The central one of an
 * even degree is its own image, and acts on the even and then the odd part of the differences. */
typedef struct {
    int degree;
    DbStencil one_sided, central;
} DbWeno;

DbStatus db_weno_init(DbWeno *weno, int degree, DbWenoData data, DbError *error);

/* Reconstructs `count` adjacent quantities, whose neighbours lie up to M times `stride` to either
 * side. The result is [node][count], or the values at the centre alone. */
void db_weno_apply(const DbWeno *weno, bool centre_only, size_t count, const vreal *in,
                   size_t stride, vreal *out);

#endif
