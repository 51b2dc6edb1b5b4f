#include "scheme/picard.h"

#include "scheme/precise.h"

static DbSweep round_sweep(DbPrecise matrix, int first_rate) {
    DbSweep sweep = {.rates = first_rate + matrix.columns, .nodes = matrix.rows};
    for (int i = 0; i < matrix.rows; i++)
        for (int k = 0; k < matrix.columns; k++)
            sweep.weight[i][first_rate + k] = db_precise_round(matrix, i, k);
    return sweep;
}

/* Integrates the polynomial through τ = 0 and `known` Gauss points up to `wanted` Gauss points. */
static DbSweep interpolating_sweep(DbArena *arena, int known, int wanted) {
    db_arena_empty(arena);
    const DbPrecise gauss = db_precise_gauss_points(arena, known);
    const DbPrecise times = db_precise_zeros(arena, known + 1, 1);
    for (int k = 0; k < known; k++)
        mpfr_set(db_precise_at(times, k + 1, 0), db_precise_at(gauss, k, 0), MPFR_RNDN);
    return round_sweep(db_precise_lagrange(times, db_precise_gauss_points(arena, wanted), -1), 0);
}

/* K⁻¹M, with K_lm = φ_l(1) φ_m(1) − ∫ φ_l' φ_m and M = diag(w). */
static DbSweep galerkin_sweep(DbArena *arena, int order) {
    db_arena_empty(arena);
    const DbPrecise times = db_precise_gauss_points(arena, order);
    const DbPrecise mass = db_precise_diagonal(db_precise_lagrange_means(times, 1, 0, 1));
    const DbPrecise end = db_precise_lagrange(times, db_precise_even_points(arena, 1, 1, 0, 1), 0);
    const DbPrecise slopes = db_precise_transpose(db_precise_lagrange(times, times, 1));
    const DbPrecise stiffness = db_precise_product(db_precise_transpose(end), end);
    db_precise_add(stiffness, -1, db_precise_product(slopes, mass));
    return round_sweep(db_precise_product(db_precise_inverse(stiffness), mass), 1);
}

static void add_times_and_source_weights(DbArena *arena, int order, DbSweep *sweep) {
    db_arena_empty(arena);
    const DbPrecise times = db_precise_gauss_points(arena, sweep->nodes);
    const DbPrecise integrals =
        db_precise_lagrange(db_precise_gauss_points(arena, order), times, -1);
    for (int node = 0; node < sweep->nodes; node++) {
        sweep->tau[node] = db_precise_round(times, node, 0);
        for (int k = 0; k < order; k++)
            sweep->of_source[node][k] = db_precise_round(integrals, node, k);
    }
}

DbStatus db_picard_init(DbPicard *picard, DbPicardKind kind, int order, DbError *error) {
    const bool full = kind == DB_PICARD_FULL;
    DB_TRY(db_quadrature_init(&picard->average, full ? order : (order + 1) / 2, error));
    DB_TRY(db_quadrature_init(&picard->source_times, order, error));
    DbArena *arena;
    DB_TRY(db_arena_new(&arena, error));
    if (order == 1) { /* V(τ) = V(0) */
        picard->sweeps = 0;
    } else if (full) {
        picard->sweeps = order;
        picard->sweep[0] = interpolating_sweep(arena, 0, order);
        picard->sweep[1] = galerkin_sweep(arena, order);
        for (int s = 2; s < picard->sweeps; s++)
            picard->sweep[s] = picard->sweep[1];
    } else {
        picard->sweeps = order - 1;
        for (int s = 0; s < picard->sweeps; s++) {
            const bool last = s == picard->sweeps - 1;
            picard->sweep[s] = interpolating_sweep(arena, s, last ? picard->average.count : s + 1);
        }
    }
    for (int s = 0; s < picard->sweeps; s++)
        add_times_and_source_weights(arena, order, &picard->sweep[s]);
    db_arena_free(arena);
    return DB_OK;
}

DB_INLINE void apply_for_rates(const DbSweep *restrict sweep, int rates, double dt, size_t length,
                               size_t stride, const vreal *restrict start, vreal *restrict slices) {
    for (size_t k = 0; k < length; k++) {
        vreal rate[DB_MAX_NODES + 1];
        DB_UNROLL
        for (int r = 0; r < rates; r++)
            rate[r] = slices[r * stride + k];
        for (int node = 0; node < sweep->nodes; node++) {
            vreal integral = sweep->weight[node][0] * rate[0];
            DB_UNROLL
            for (int r = 1; r < rates; r++)
                integral += sweep->weight[node][r] * rate[r];
            slices[(node + 1) * stride + k] = start[k] - dt * integral;
        }
    }
}

void db_sweep_apply(const DbSweep *sweep, double dt, size_t length, size_t stride,
                    const vreal *start, vreal *slices) {
#define CASE(rates)                                                                                \
    case rates:                                                                                    \
        apply_for_rates(sweep, rates, dt, length, stride, start, slices);                          \
        break;
    switch (sweep->rates) {
        DB_EACH_NODE_COUNT(CASE)
    default:
        apply_for_rates(sweep, DB_MAX_NODES + 1, dt, length, stride, start, slices);
    }
#undef CASE
}
