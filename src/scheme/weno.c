#include "scheme/weno.h"

#include "scheme/precise.h"

static const double EPSILON = 1e-14, CENTRAL_WEIGHT = 1e5;
enum { ONE_SIDED = 2 }; /* these stencils come first */

DB_INLINE int stencil_count(int degree) {
    return ONE_SIDED + 1 + degree % 2;
}

/* How many cells of stencil s lie to the left. */
DB_INLINE int left_reach(int degree, int s) {
    return s == 0 ? degree : s == 1 ? 0 : (degree + s - ONE_SIDED) / 2;
}

/* The place in its stencil of neighbour k: the cell itself is passed over. */
DB_INLINE int place(int left, int k) {
    return k < left ? k : k + 1;
}

/* Σ_α ∫ ∂^α φ_l ∂^α φ_m, which the nodes integrate exactly. */
static DbPrecise oscillation_matrix(DbPrecise nodes) {
    const DbPrecise mass = db_precise_diagonal(db_precise_lagrange_means(nodes, 1, 0, 1));
    const DbPrecise sum = db_precise_zeros(nodes.arena, nodes.rows, nodes.rows);
    for (int order = 1; order < nodes.rows; order++) {
        const DbPrecise d = db_precise_lagrange(nodes, nodes, order);
        db_precise_add(sum, 1,
                       db_precise_product(db_precise_transpose(d), db_precise_product(mass, d)));
    }
    return sum;
}

static DbStencil make_stencil(DbArena *arena, int degree, int left, DbWenoData data) {
    db_arena_empty(arena);
    const int n = degree + 1;
    const DbPrecise nodes = db_precise_gauss_points(arena, n);
    const DbPrecise conditions =
        data == DB_FROM_AVERAGES
            ? db_precise_lagrange_means(nodes, n, -left, 1)
            : db_precise_lagrange(nodes, db_precise_even_points(arena, n, 1 - 2 * left, 2, 2), 0);
    const DbPrecise at_nodes = db_precise_inverse(conditions);
    const DbPrecise at_centre = db_precise_product(
        db_precise_lagrange(nodes, db_precise_even_points(arena, 1, 1, 0, 2), 0), at_nodes);
    const DbPrecise form = db_precise_product(
        db_precise_transpose(at_nodes), db_precise_product(oscillation_matrix(nodes), at_nodes));
    DbStencil stencil = {0};
    for (int k = 0; k < degree; k++) {
        for (int node = 0; node < n; node++)
            stencil.value[node][k] = db_precise_round(at_nodes, node, place(left, k));
        stencil.value[n][k] = db_precise_round(at_centre, 0, place(left, k));
        for (int l = k; l < degree; l++)
            stencil.indicator[k][l] =
                (l == k ? 1 : 2) * db_precise_round(form, place(left, k), place(left, l));
    }
    return stencil;
}

DbStatus db_weno_init(DbWeno *weno, int degree, DbWenoData data, DbError *error) {
    DbArena *arena;
    DB_TRY(db_arena_new(&arena, error));
    weno->degree = degree;
    for (int s = 0; s < stencil_count(degree); s++)
        weno->stencil[s] = make_stencil(arena, degree, left_reach(degree, s), data);
    db_arena_free(arena);
    return DB_OK;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared
#define UNROLLED(k, first, end) DB_UNROLL for (int k = first; k < (end); k++)
// NOLINTEND(bugprone-macro-parentheses)

DB_INLINE vreal combine(const double *row, const vreal *x, int first, int end) {
    vreal sum = row[first] * x[first];
    UNROLLED(k, first + 1, end) sum += row[k] * x[k];
    return sum;
}

DB_INLINE void reconstruct(const DbWeno *restrict weno, int degree, bool centre_only,
                           const vreal *restrict in, ptrdiff_t stride, vreal *restrict out,
                           size_t out_stride) {
    const int stencils = stencil_count(degree), centre = degree + 1;
    vreal rise[DB_MAX_STENCILS][DB_MAX_WENO_DEGREE + 2], roughness[DB_MAX_STENCILS];
    vreal scale = vsplat(EPSILON), weight[DB_MAX_STENCILS];
    UNROLLED(s, 0, stencils) {
        const DbStencil *stencil = &weno->stencil[s];
        const int left = left_reach(degree, s);
        vreal difference[DB_MAX_WENO_DEGREE], row[DB_MAX_WENO_DEGREE];
        UNROLLED(k, 0, degree) difference[k] = in[(place(left, k) - left) * stride] - in[0];
        UNROLLED(node, 0, centre + 1) {
            rise[s][node] = combine(stencil->value[node], difference, 0, degree);
        }
        vreal size = vabs(in[0] + rise[s][0]);
        UNROLLED(node, 1, centre) size += vabs(in[0] + rise[s][node]);
        scale += size;
        UNROLLED(k, 0, degree) row[k] = combine(stencil->indicator[k], difference, k, degree);
        roughness[s] = row[0] * difference[0];
        UNROLLED(k, 1, degree) roughness[s] += row[k] * difference[k];
    }

    /* Ratios to the smoothest stencil, whose powers cannot overflow. */
    vreal least = vsplat(HUGE_VAL), total = vsplat(-0.0);
    UNROLLED(s, 0, stencils) {
        roughness[s] += EPSILON * scale * scale;
        least = vmin(least, roughness[s]);
    }
    UNROLLED(s, 0, stencils) {
        weight[s] = least / roughness[s];
        UNROLLED(squaring, 0, 3) weight[s] *= weight[s];
        weight[s] *= s < ONE_SIDED ? 1 : CENTRAL_WEIGHT;
        total += weight[s];
    }
    const vreal over_total = 1 / total;
    const int first = centre_only ? centre : 0, end = centre + centre_only;
    UNROLLED(node, first, end) {
        vreal blend = weight[0] * rise[0][node];
        UNROLLED(s, 1, stencils) blend += weight[s] * rise[s][node];
        out[(node - first) * out_stride] = in[0] + blend * over_total;
    }
}

DB_INLINE void apply_for_degree(const DbWeno *weno, int degree, bool centre_only, size_t count,
                                const vreal *in, size_t stride, vreal *out) {
    if (centre_only)
        for (size_t k = 0; k < count; k++)
            reconstruct(weno, degree, true, in + k, (ptrdiff_t)stride, out + k, count);
    else
        for (size_t k = 0; k < count; k++)
            reconstruct(weno, degree, false, in + k, (ptrdiff_t)stride, out + k, count);
}

void db_weno_apply(const DbWeno *weno, bool centre_only, size_t count, const vreal *in,
                   size_t stride, vreal *out) {
#define CASE(degree)                                                                               \
    case degree:                                                                                   \
        apply_for_degree(weno, degree, centre_only, count, in, stride, out);                       \
        break;
    switch (weno->degree) {
        CASE(1)
        CASE(2)
        CASE(3)
        CASE(4)
    default:
        apply_for_degree(weno, DB_MAX_WENO_DEGREE, centre_only, count, in, stride, out);
    }
#undef CASE
}
