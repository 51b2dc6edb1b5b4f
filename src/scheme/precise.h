/* Small dense matrices in MPFR, from which every coefficient of the schemes is rounded once.
 *
 * A polynomial is a column of monomial coefficients, and a linear functional (a value, a
 * derivative, an integral) a row. Matrices live in an arena and are freed with it. */
#ifndef DROPBENCH_SCHEME_PRECISE_H
#define DROPBENCH_SCHEME_PRECISE_H

#include "base/error.h"

#include <mpfr.h>

typedef struct DbArena DbArena;

typedef struct {
    DbArena *arena;
    int rows, columns;
    mpfr_ptr entries;
} DbPrecise;

DbStatus db_arena_new(DbArena **arena, DbError *error);
void db_arena_empty(DbArena *arena);
void db_arena_free(DbArena *arena);

DbPrecise db_precise_zeros(DbArena *arena, int rows, int columns);
mpfr_ptr db_precise_at(DbPrecise matrix, int row, int column);
double db_precise_round(DbPrecise matrix, int row, int column);

DbPrecise db_precise_product(DbPrecise a, DbPrecise b);
DbPrecise db_precise_transpose(DbPrecise a);
DbPrecise db_precise_inverse(DbPrecise a);
DbPrecise db_precise_diagonal(DbPrecise row);
/* a += factor b */
void db_precise_add(DbPrecise a, double factor, DbPrecise b);

/* Columns of points: Gauss–Legendre on [0, 1], and (first + i step)/denominator. */
DbPrecise db_precise_gauss_points(DbArena *arena, int count);
DbPrecise db_precise_even_points(DbArena *arena, int count, int first, int step, int denominator);

/* For each point x, a row: the derivative of that order of 1, x, x², …; order −1 is ∫ from 0. */
DbPrecise db_precise_monomials(DbPrecise points, int terms, int order);

/* The same for the Lagrange polynomials through `nodes`. */
DbPrecise db_precise_lagrange(DbPrecise nodes, DbPrecise points, int order);

/* Means of those polynomials over [first + i, first + i + 1]/denominator, a row each. */
DbPrecise db_precise_lagrange_means(DbPrecise nodes, int count, int first, int denominator);

#endif
