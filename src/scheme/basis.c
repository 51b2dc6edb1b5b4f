#include "scheme/basis.h"

#include "scheme/precise.h"

DbStatus db_quadrature_init(DbQuadrature *rule, int count, DbError *error) {
    DbArena *arena;
    DB_TRY(db_arena_new(&arena, error));
    const DbPrecise points = db_precise_gauss_points(arena, count);
    const DbPrecise weights = db_precise_lagrange_means(points, 1, 0, 1);
    rule->count = count;
    for (int i = 0; i < count; i++) {
        rule->point[i] = db_precise_round(points, i, 0);
        rule->weight[i] = db_precise_round(weights, 0, i);
    }
    db_arena_free(arena);
    return DB_OK;
}

DbQuadrature db_quadrature_midpoints(int count) {
    DbQuadrature rule = {.count = count};
    for (int i = 0; i < count; i++) {
        rule.point[i] = (i + 0.5) / count;
        rule.weight[i] = 1.0 / count;
    }
    return rule;
}

void db_quadrature_point(const DbQuadrature *rule, int dim, size_t index, double xi[3]) {
    for (int axis = 0; axis < 3; axis++, index /= (size_t)rule->count)
        xi[axis] = axis < dim ? rule->point[index % (size_t)rule->count] : 0;
}

double db_quadrature_weight(const DbQuadrature *rule, int dim, size_t index) {
    double weight = 1;
    for (int axis = 0; axis < dim; axis++, index /= (size_t)rule->count)
        weight *= rule->weight[index % (size_t)rule->count];
    return weight;
}

void db_quadrature_lagrange(const DbQuadrature *rule, double x, double *value, double *slope) {
    for (int i = 0; i < rule->count; i++) {
        value[i] = 1;
        slope[i] = 0;
        for (int k = 0; k < rule->count; k++) {
            if (k == i)
                continue;
            const double gap = rule->point[i] - rule->point[k];
            slope[i] = (slope[i] * (x - rule->point[k]) + value[i]) / gap;
            value[i] *= (x - rule->point[k]) / gap;
        }
    }
}

/* Splits matrix/divisor into its action on the even and the odd part of a line. */
static DbOperator fold(DbOperatorKind kind, int nodes, DbPrecise matrix, double divisor) {
    DbOperator folded = {
        .kind = kind, .nodes = nodes, .rows = matrix.rows, .columns = matrix.columns};
    mpfr_ptr entry = db_precise_zeros(matrix.arena, 1, 1).entries;
    for (int i = 0; i < (matrix.rows + 1) / 2; i++)
        for (int k = 0; k < (matrix.columns + 1) / 2; k++) {
            mpfr_srcptr low = db_precise_at(matrix, i, k);
            mpfr_srcptr high = db_precise_at(matrix, i, matrix.columns - 1 - k);
            mpfr_add(entry, low, high, MPFR_RNDN);
            mpfr_div_d(entry, entry, 2 * divisor, MPFR_RNDN);
            folded.even[i][k] = mpfr_get_d(entry, MPFR_RNDN);
            mpfr_sub(entry, low, high, MPFR_RNDN);
            mpfr_div_d(entry, entry, 2 * divisor, MPFR_RNDN);
            folded.odd[i][k] = mpfr_get_d(entry, MPFR_RNDN);
        }
    return folded;
}

static double maximum_norm(DbPrecise matrix) {
    double norm = 0;
    for (int i = 0; i < matrix.rows; i++) {
        double sum = 0;
        for (int k = 0; k < matrix.columns; k++)
            sum += fabs(db_precise_round(matrix, i, k));
        norm = fmax(norm, sum);
    }
    return norm;
}

DbStatus db_basis_init(DbBasis *basis, int degree, const double cell_size[3], DbError *error) {
    const int n = degree + 1;
    basis->degree = degree;
    basis->subcells = 2 * degree + 1;
    DB_TRY(db_quadrature_init(&basis->nodes, n, error));

    DbArena *arena;
    DB_TRY(db_arena_new(&arena, error));
    const DbPrecise nodes = db_precise_gauss_points(arena, n);
    const DbPrecise derivative = db_precise_lagrange(nodes, nodes, 1);
    for (int axis = 0; axis < 3; axis++)
        basis->derivative[axis] = fold(DB_DERIVATIVE, n, derivative, cell_size[axis]);

    const DbPrecise weights = db_precise_lagrange_means(nodes, 1, 0, 1);
    basis->mean = fold(DB_MEAN, n, weights, 1);

    /* The lift is M⁻¹ traceᵀ, and the mass matrix M is diag(w). */
    const DbPrecise trace =
        db_precise_lagrange(nodes, db_precise_even_points(arena, 2, 0, 1, 1), 0);
    const DbPrecise inverse_mass = db_precise_inverse(db_precise_diagonal(weights));
    basis->trace = fold(DB_TRACE, n, trace, 1);
    basis->lift =
        fold(DB_LIFT, n, db_precise_product(inverse_mass, db_precise_transpose(trace)), 1);

    /* Least squares, (PᵀP)⁻¹ Pᵀ. Its residual is orthogonal to constants, so it keeps the mean. */
    const DbPrecise projection =
        db_precise_lagrange_means(nodes, basis->subcells, 0, basis->subcells);
    const DbPrecise transpose = db_precise_transpose(projection);
    const DbPrecise normal = db_precise_inverse(db_precise_product(transpose, projection));
    basis->projection = fold(DB_PROJECTION, n, projection, 1);
    basis->reconstruction = fold(DB_RECONSTRUCTION, n, db_precise_product(normal, transpose), 1);
    basis->middle =
        fold(DB_MEAN, n, db_precise_lagrange_means(nodes, 1, degree, basis->subcells), 1);
    basis->projection_norm = maximum_norm(projection);
    basis->trace_norm = maximum_norm(trace);

    db_arena_free(arena);
    return DB_OK;
}
