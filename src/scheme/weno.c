#include "scheme/weno.h"

#include "scheme/precise.h"

static const double EPSILON = 1e-14, CENTRAL_WEIGHT = 1e5;

/* The stencils of a cell. An even degree lacks the last. */
enum { LEFT, RIGHT, CENTRAL, OTHER_CENTRAL, MAX_STENCILS };

/* The place of neighbour k in a stencil with `left` cells to the left of the cell itself. */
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

/* From what a stencil acts on to the differences in its cells. */
static DbPrecise unfolding(DbArena *arena, int degree, int left) {
    const DbPrecise matrix = db_precise_zeros(arena, degree + 1, degree);
    const bool folded = 2 * left == degree;
    for (int k = 0; k < degree; k++) {
        mpfr_set_d(db_precise_at(matrix, place(left, k), k), folded ? 0.5 : 1, MPFR_RNDN);
        if (folded)
            mpfr_set_d(db_precise_at(matrix, degree - place(left, k), k), k < left ? 0.5 : -0.5,
                       MPFR_RNDN);
    }
    return matrix;
}

static DbStencil make_stencil(DbArena *arena, int degree, int left, DbWenoData data) {
    db_arena_empty(arena);
    const int n = degree + 1;
    const DbPrecise nodes = db_precise_gauss_points(arena, n);
    const DbPrecise conditions =
        data == DB_FROM_AVERAGES
            ? db_precise_lagrange_means(nodes, n, -left, 1)
            : db_precise_lagrange(nodes, db_precise_even_points(arena, n, 1 - 2 * left, 2, 2), 0);
    const DbPrecise at_nodes =
        db_precise_product(db_precise_inverse(conditions), unfolding(arena, degree, left));
    const DbPrecise at_centre = db_precise_product(
        db_precise_lagrange(nodes, db_precise_even_points(arena, 1, 1, 0, 2), 0), at_nodes);
    const DbPrecise form = db_precise_product(
        db_precise_transpose(at_nodes), db_precise_product(oscillation_matrix(nodes), at_nodes));
    DbStencil stencil = {0};
    for (int k = 0; k < degree; k++) {
        for (int node = 0; node < n; node++)
            stencil.value[node][k] = db_precise_round(at_nodes, node, k);
        stencil.value[n][k] = db_precise_round(at_centre, 0, k);
        for (int l = k; l < degree; l++)
            stencil.indicator[k][l] = (l == k ? 1 : 2) * db_precise_round(form, k, l);
    }
    return stencil;
}

DbStatus db_weno_init(DbWeno *weno, int degree, DbWenoData data, DbError *error) {
    DbArena *arena;
    DB_TRY(db_arena_new(&arena, error));
    weno->degree = degree;
    weno->one_sided = make_stencil(arena, degree, degree, data);
    weno->central = make_stencil(arena, degree, degree / 2, data);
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

DB_INLINE vreal quadratic_form(const DbStencil *stencil, const vreal *x, int first, int end) {
    vreal sum = vsplat(0);
    UNROLLED(k, first, end) sum += combine(stencil->indicator[k], x, k, end) * x[k];
    return sum;
}

/* The polynomial of one stencil. */
typedef struct {
    vreal
        rise[DB_MAX_WENO_DEGREE + 2]; /* over the cell's own value: at the nodes, and the centre */
    vreal size, roughness;            /* Σ|w|, and σ w0² */
} Candidate;

DB_INLINE void fit(const DbStencil *stencil, int degree, int left, bool backwards, const vreal *in,
                   ptrdiff_t stride, Candidate *w) {
    const ptrdiff_t step = backwards ? -stride : stride;
    vreal difference[DB_MAX_WENO_DEGREE];
    UNROLLED(k, 0, degree) difference[k] = in[(place(left, k) - left) * step] - in[0];
    UNROLLED(node, 0, degree + 1) {
        const vreal rise = combine(stencil->value[node], difference, 0, degree);
        w->rise[backwards ? degree - node : node] = rise;
        w->size = node == 0 ? vabs(in[0] + rise) : w->size + vabs(in[0] + rise);
    }
    w->rise[degree + 1] = combine(stencil->value[degree + 1], difference, 0, degree);
    w->roughness = quadratic_form(stencil, difference, 0, degree);
}

/* The same for the stencil that is its own image. Its middle node is the centre. */
DB_INLINE void fit_folded(const DbStencil *stencil, int degree, const vreal *in, ptrdiff_t stride,
                          Candidate *w) {
    const int half = degree / 2;
    vreal part[DB_MAX_WENO_DEGREE];
    UNROLLED(k, 0, half) {
        const vreal low = in[(k - half) * stride] - in[0], high = in[(half - k) * stride] - in[0];
        part[k] = low + high;
        part[degree - 1 - k] = high - low;
    }
    w->rise[half] = w->rise[degree + 1] = combine(stencil->value[half], part, 0, half);
    w->size = vabs(in[0] + w->rise[half]);
    UNROLLED(node, 0, half) {
        const vreal even = combine(stencil->value[node], part, 0, half);
        const vreal odd = combine(stencil->value[node], part, half, degree);
        w->rise[node] = even + odd;
        w->rise[degree - node] = even - odd;
        w->size += vabs(in[0] + w->rise[node]) + vabs(in[0] + w->rise[degree - node]);
    }
    w->roughness =
        quadratic_form(stencil, part, 0, half) + quadratic_form(stencil, part, half, degree);
}

DB_INLINE vreal sum_in_pairs(const vreal *x, int stencils) {
    const vreal central = stencils == MAX_STENCILS ? x[CENTRAL] + x[OTHER_CENTRAL] : x[CENTRAL];
    return (x[LEFT] + x[RIGHT]) + central;
}

DB_INLINE int stencil_count(int degree) {
    return MAX_STENCILS - 1 + degree % 2;
}

/* Fits all stencils. Gives their rises at nodes `first` to `end`, [node][stencil], and σ + ε in
 * units of w0². */
DB_INLINE void fit_all(const DbWeno *restrict weno, int degree, int first, int end,
                       const vreal *restrict in, ptrdiff_t stride, vreal *restrict rise,
                       vreal *restrict roughness) {
    const int stencils = stencil_count(degree);
    Candidate w[MAX_STENCILS];
    fit(&weno->one_sided, degree, degree, false, in, stride, &w[LEFT]);
    fit(&weno->one_sided, degree, degree, true, in, stride, &w[RIGHT]);
    if (degree % 2) {
        fit(&weno->central, degree, degree / 2, false, in, stride, &w[CENTRAL]);
        fit(&weno->central, degree, degree / 2, true, in, stride, &w[OTHER_CENTRAL]);
    } else {
        fit_folded(&weno->central, degree, in, stride, &w[CENTRAL]);
    }

    vreal size[MAX_STENCILS];
    UNROLLED(s, 0, stencils) size[s] = w[s].size;
    const vreal scale = EPSILON + sum_in_pairs(size, stencils);
    UNROLLED(s, 0, stencils) roughness[s] = w[s].roughness + EPSILON * scale * scale;
    UNROLLED(node, first, end) UNROLLED(s, 0, stencils) *rise++ = w[s].rise[node];
}

/* Turns roughnesses into weights, by their ratios to the least, whose powers cannot overflow. */
DB_INLINE void weigh(int stencils, vreal *x) {
    vreal least = vsplat(HUGE_VAL);
    UNROLLED(s, 0, stencils) least = vmin(least, x[s]);
    UNROLLED(s, 0, stencils) {
        x[s] = least / x[s];
        UNROLLED(squaring, 0, 3) x[s] *= x[s];
        x[s] *= s < CENTRAL ? 1 : CENTRAL_WEIGHT;
    }
}

DB_INLINE void blend(int stencils, int nodes, vreal own, const vreal *rise, const vreal *weight,
                     vreal *restrict out, size_t out_stride) {
    const vreal over_total = 1 / sum_in_pairs(weight, stencils);
    UNROLLED(node, 0, nodes) {
        vreal term[MAX_STENCILS];
        UNROLLED(s, 0, stencils) term[s] = vproduct(weight[s], *rise++);
        out[node * out_stride] = own + sum_in_pairs(term, stencils) * over_total;
    }
}

/* One quantity is a long chain of operations, each waiting for the last. The processor overlaps
 * those of several quantities only if each stage is done for some of them together. */
DB_INLINE void reconstruct(const DbWeno *restrict weno, int degree, bool centre_only, size_t count,
                           const vreal *restrict in, size_t stride, vreal *restrict out) {
    enum { TOGETHER = 16 };
    const int stencils = stencil_count(degree), centre = degree + 1;
    const int first = centre_only ? centre : 0, nodes = centre_only ? 1 : centre;
    const size_t each = (size_t)nodes * (size_t)stencils;
    vreal rise[TOGETHER * (DB_MAX_WENO_DEGREE + 1) * MAX_STENCILS], weight[TOGETHER][MAX_STENCILS];
    for (size_t done = 0; done < count; done += TOGETHER, in += TOGETHER, out += TOGETHER) {
        const size_t now = count - done < TOGETHER ? count - done : TOGETHER;
        for (size_t k = 0; k < now; k++)
            fit_all(weno, degree, first, first + nodes, in + k, (ptrdiff_t)stride, rise + k * each,
                    weight[k]);
        for (size_t k = 0; k < now; k++)
            weigh(stencils, weight[k]);
        for (size_t k = 0; k < now; k++)
            blend(stencils, nodes, in[k], rise + k * each, weight[k], out + k, count);
    }
}

DB_INLINE void apply_for_degree(const DbWeno *weno, int degree, bool centre_only, size_t count,
                                const vreal *in, size_t stride, vreal *out) {
    if (centre_only)
        reconstruct(weno, degree, true, count, in, stride, out);
    else
        reconstruct(weno, degree, false, count, in, stride, out);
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
