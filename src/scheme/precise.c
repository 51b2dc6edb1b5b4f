#include "scheme/precise.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* Monomial bases of up to 20 terms lose under 100 of these bits. */
enum { BITS = 256, LIMBS = BITS / GMP_NUMB_BITS, CAPACITY = 16384 };

#define NEAREST MPFR_RNDN

struct DbArena {
    int used;
    mpfr_t numbers[CAPACITY];
    mp_limb_t digits[CAPACITY][LIMBS];
};

DbStatus db_arena_new(DbArena **arena, DbError *error) {
    *arena = malloc(sizeof **arena);
    if (!*arena)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the scheme's coefficients");
    db_arena_empty(*arena);
    return DB_OK;
}

void db_arena_empty(DbArena *arena) {
    arena->used = 0;
}

void db_arena_free(DbArena *arena) {
    free(arena);
}

DbPrecise db_precise_zeros(DbArena *arena, int rows, int columns) {
    const int first = arena->used;
    arena->used += rows * columns;
    assert(arena->used < CAPACITY); /* sizes are bounded by the highest degree */
    for (int k = first; k < arena->used; k++) {
        mpfr_custom_init(arena->digits[k], BITS);
        mpfr_custom_init_set(arena->numbers[k], MPFR_ZERO_KIND, 0, BITS, arena->digits[k]);
    }
    return (DbPrecise){arena, rows, columns, arena->numbers[first]};
}

static mpfr_ptr new_number(DbArena *arena) {
    return db_precise_zeros(arena, 1, 1).entries;
}

mpfr_ptr db_precise_at(DbPrecise matrix, int row, int column) {
    return &matrix.entries[row * matrix.columns + column];
}

#define AT db_precise_at

double db_precise_round(DbPrecise matrix, int row, int column) {
    return mpfr_get_d(AT(matrix, row, column), NEAREST);
}

DbPrecise db_precise_product(DbPrecise a, DbPrecise b) {
    const DbPrecise c = db_precise_zeros(a.arena, a.rows, b.columns);
    for (int i = 0; i < c.rows; i++)
        for (int j = 0; j < c.columns; j++)
            for (int k = 0; k < a.columns; k++)
                mpfr_fma(AT(c, i, j), AT(a, i, k), AT(b, k, j), AT(c, i, j), NEAREST);
    return c;
}

DbPrecise db_precise_transpose(DbPrecise a) {
    const DbPrecise transpose = db_precise_zeros(a.arena, a.columns, a.rows);
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < a.columns; j++)
            mpfr_set(AT(transpose, j, i), AT(a, i, j), NEAREST);
    return transpose;
}

DbPrecise db_precise_diagonal(DbPrecise row) {
    const DbPrecise diagonal = db_precise_zeros(row.arena, row.columns, row.columns);
    for (int j = 0; j < row.columns; j++)
        mpfr_set(AT(diagonal, j, j), AT(row, 0, j), NEAREST);
    return diagonal;
}

void db_precise_add(DbPrecise a, double factor, DbPrecise b) {
    mpfr_ptr multiple = new_number(a.arena);
    mpfr_set_d(multiple, factor, NEAREST);
    for (int k = 0; k < a.rows * a.columns; k++)
        mpfr_fma(&a.entries[k], multiple, &b.entries[k], &a.entries[k], NEAREST);
}

static void add_row(DbPrecise a, int target, mpfr_srcptr factor, int source) {
    for (int j = 0; j < a.columns; j++)
        mpfr_fma(AT(a, target, j), factor, AT(a, source, j), AT(a, target, j), NEAREST);
}

/* Gauss–Jordan elimination of [a | I], with partial pivoting. */
DbPrecise db_precise_inverse(DbPrecise a) {
    const int n = a.rows;
    const DbPrecise both = db_precise_zeros(a.arena, n, 2 * n);
    mpfr_ptr factor = new_number(a.arena);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            mpfr_set(AT(both, i, j), AT(a, i, j), NEAREST);
        mpfr_set_ui(AT(both, i, n + i), 1, NEAREST);
    }
    for (int k = 0; k < n; k++) {
        for (int i = k + 1; i < n; i++)
            if (mpfr_cmpabs(AT(both, i, k), AT(both, k, k)) > 0)
                for (int j = 0; j < 2 * n; j++)
                    mpfr_swap(AT(both, i, j), AT(both, k, j));
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            mpfr_div(factor, AT(both, i, k), AT(both, k, k), NEAREST);
            mpfr_neg(factor, factor, NEAREST);
            add_row(both, i, factor, k);
        }
    }
    const DbPrecise inverse = db_precise_zeros(a.arena, n, n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            mpfr_div(AT(inverse, i, j), AT(both, i, n + j), AT(both, i, i), NEAREST);
    return inverse;
}

/* One Newton step towards a root of Legendre's P_n, whose P' = n (x P_n − P_{n−1})/(x² − 1). */
static void improve_root(int n, mpfr_ptr x, DbPrecise work) {
    mpfr_ptr p = AT(work, 0, 0), previous = AT(work, 0, 1), t = AT(work, 0, 2);
    mpfr_set_ui(p, 1, NEAREST);
    mpfr_set_ui(previous, 0, NEAREST);
    for (int k = 1; k <= n; k++) { /* k P_k = (2k − 1) x P_{k−1} − (k − 1) P_{k−2} */
        mpfr_mul_si(t, x, 2L * k - 1, NEAREST);
        mpfr_mul_si(previous, previous, k - 1, NEAREST);
        mpfr_fms(previous, t, p, previous, NEAREST);
        mpfr_div_si(previous, previous, k, NEAREST);
        mpfr_swap(p, previous);
    }
    mpfr_fms(previous, x, p, previous, NEAREST);
    mpfr_mul_si(previous, previous, n, NEAREST);
    mpfr_sqr(t, x, NEAREST);
    mpfr_sub_ui(t, t, 1, NEAREST);
    mpfr_mul(t, t, p, NEAREST);
    mpfr_div(t, t, previous, NEAREST);
    mpfr_sub(x, x, t, NEAREST);
}

DbPrecise db_precise_gauss_points(DbArena *arena, int count) {
    enum { NEWTON_STEPS = 9 }; /* each doubles the five or more bits of the first guess */
    const DbPrecise points = db_precise_zeros(arena, count, 1);
    const DbPrecise work = db_precise_zeros(arena, 1, 3);
    for (int i = 0; i < count; i++) {
        mpfr_ptr x = AT(points, i, 0);
        mpfr_set_d(x, -cos(acos(-1) * (i + 0.75) / (count + 0.5)), NEAREST);
        for (int step = 0; step < NEWTON_STEPS; step++)
            improve_root(count, x, work);
        mpfr_add_ui(x, x, 1, NEAREST);
        mpfr_div_ui(x, x, 2, NEAREST);
    }
    return points;
}

DbPrecise db_precise_even_points(DbArena *arena, int count, int first, int step, int denominator) {
    const DbPrecise points = db_precise_zeros(arena, count, 1);
    for (int i = 0; i < count; i++) {
        mpfr_set_si(AT(points, i, 0), first + i * step, NEAREST);
        mpfr_div_si(AT(points, i, 0), AT(points, i, 0), denominator, NEAREST);
    }
    return points;
}

DbPrecise db_precise_monomials(DbPrecise points, int terms, int order) {
    const DbPrecise rows = db_precise_zeros(points.arena, points.rows, terms);
    for (int i = 0; i < points.rows; i++)
        for (int power = order > 0 ? order : 0; power < terms; power++) {
            mpfr_ptr entry = AT(rows, i, power);
            mpfr_pow_si(entry, AT(points, i, 0), power - order, NEAREST);
            for (int k = 0; k < order; k++)
                mpfr_mul_si(entry, entry, power - k, NEAREST);
            if (order < 0)
                mpfr_div_si(entry, entry, power + 1, NEAREST);
        }
    return rows;
}

DbPrecise db_precise_lagrange(DbPrecise nodes, DbPrecise points, int order) {
    const DbPrecise vandermonde = db_precise_monomials(nodes, nodes.rows, 0);
    return db_precise_product(db_precise_monomials(points, nodes.rows, order),
                              db_precise_inverse(vandermonde));
}

DbPrecise db_precise_lagrange_means(DbPrecise nodes, int count, int first, int denominator) {
    const DbPrecise ends = db_precise_even_points(nodes.arena, count + 1, first, 1, denominator);
    const DbPrecise integrals = db_precise_lagrange(nodes, ends, -1);
    const DbPrecise means = db_precise_zeros(nodes.arena, count, nodes.rows);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < nodes.rows; j++) {
            mpfr_sub(AT(means, i, j), AT(integrals, i + 1, j), AT(integrals, i, j), NEAREST);
            mpfr_mul_si(AT(means, i, j), AT(means, i, j), denominator, NEAREST);
        }
    return means;
}
