/* The nodal basis of a cell: Lagrange polynomials through the Gauss–Legendre points of [0, 1]. */
#ifndef DROPBENCH_SCHEME_BASIS_H
#define DROPBENCH_SCHEME_BASIS_H

#include "base/error.h"
#include "scheme/operator.h"

enum { DB_MAX_POINTS = 20 };

typedef struct {
    int count;
    double point[DB_MAX_POINTS], weight[DB_MAX_POINTS];
} DbQuadrature;

/* Gauss–Legendre on [0, 1], for 1 ≤ count ≤ DB_MAX_POINTS. */
DbStatus db_quadrature_init(DbQuadrature *rule, int count, DbError *error);

/* The midpoints of `count` equal parts of [0, 1]. */
DbQuadrature db_quadrature_midpoints(int count);

/* Entry `index` of the tensor-product rule, x running fastest: its point, and its weight. */
void db_quadrature_point(const DbQuadrature *rule, int dim, size_t index, double xi[3]);
double db_quadrature_weight(const DbQuadrature *rule, int dim, size_t index);

/* The Lagrange polynomials through the rule's points, and their derivatives, at x. */
void db_quadrature_lagrange(const DbQuadrature *rule, double x, double *value, double *slope);

typedef struct {
    int degree, subcells;
    DbQuadrature nodes;
    DbOperator derivative[3]; /* ∂/∂x_j, in a cell of the given size */
    DbOperator trace, lift, mean, projection, reconstruction;
    DbOperator middle;                  /* the projection's row for the middle subcell */
    double projection_norm, trace_norm; /* max Σ|entry| of a row */
} DbBasis;

DbStatus db_basis_init(DbBasis *basis, int degree, const double cell_size[3], DbError *error);

#endif
