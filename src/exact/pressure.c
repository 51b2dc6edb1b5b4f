/* The integral is summed over panels, on each of which the integrand's Taylor series follows from a
 * recurrence and is integrated term by term. */
#include "exact/pressure.h"

#include "exact/real.h"
#include "exact/require.h"

/* Beyond it, exp(−z²) is below MPFR's smallest number. */
static const double UNDERFLOW_Z = 27000;

static DbReal distance(DbReal s, DbReal k) {
    return over(sub(s, lit(1)), k);
}

DbReal db_pressure_gaussian(DbReal s, DbReal k) {
    return over(exponential(neg(square(distance(s, k)))), mul(root(pi_to(bits_of(k))), k));
}

/* The coefficients of E(s + ht) = Σ e_n tⁿ, one after another. From E' = −2zE/k, with η = h/k:
 *     (n + 1) e_{n+1} = −2zη e_n − 2η² e_{n−1}. */
typedef struct {
    DbReal first, previous, current;
    DbReal slope, curvature; /* −2zη and −2η² */
    int n;
} Series;

static Series series_start(DbReal s, DbReal h, DbReal k) {
    const DbReal eta = over(h, k);
    const DbReal first = db_pressure_gaussian(s, k);
    return (Series){.first = first,
                    .previous = lit(0),
                    .current = first,
                    .slope = mul(lit(-2), mul(distance(s, k), eta)),
                    .curvature = mul(lit(-2), square(eta))};
}

/* Moves to the next coefficient, and says whether it or a later one matters. */
static bool series_advance(Series *e) {
    const DbReal next = add(mul(e->slope, e->current), mul(e->curvature, e->previous));
    e->n++;
    e->previous = e->current;
    e->current = over(next, lit(e->n));
    const long bits = bits_of(next);
    return !negligible(e->current, e->first, bits) || !negligible(e->previous, e->first, bits);
}

/* ∫ E/s over s ± h. With E/s = Σ g_n tⁿ / s, g_n = e_n − (h/s) g_{n−1}; odd terms cancel. */
static DbReal panel(DbReal s, DbReal h, DbReal k) {
    const DbReal ratio = over(h, s);
    Series e = series_start(s, h, k);
    DbReal g = e.first;
    DbReal sum = g;
    while (series_advance(&e) || !negligible(g, sum, bits_of(sum))) {
        g = sub(e.current, mul(ratio, g));
        if (e.n % 2 == 0)
            sum = add(sum, over(g, lit(e.n + 1)));
    }
    return mul(lit(2), mul(ratio, sum));
}

/* ∫_0^s (E − A)/s' ds' = Σ_{n ≥ 1} e_n / n */
static DbReal regular_rise(DbReal s, DbReal k) {
    DbReal sum = real(0, bits_of(k));
    Series e = series_start(sum, s, k);
    while (series_advance(&e))
        sum = add(sum, over(e.current, lit(e.n)));
    return sum;
}

/* A panel stays clear of the pole, h ≤ s/4, and E changes across it by e^±20 at most. */
DbReal db_pressure_drop(DbReal from, DbReal to, DbReal k) {
    DbReal sum = real(0, bits_of(k));
    while (less(from, to)) {
        const double z = fabs(nearest(distance(from, k)));
        const DbReal width = lesser(mul(from, lit(0.625)), mul(k, lit(16 / (z + 8))));
        const DbReal end = lesser(add(from, width), to);
        const DbReal h = mul(lit(0.5), sub(end, from));
        sum = add(sum, panel(add(from, h), h, k));
        from = end;
    }
    return sum;
}

DbReal db_pressure_evaluate(DbReal r, DbReal k) {
    const long bits = bits_of(k);
    const double z = nearest(distance(r, k));
    if (z > UNDERFLOW_Z)
        return real(0, bits);

    /* E matters only until it has fallen by 2^−bits from its largest value on [r, ∞). */
    const double reach = sqrt(log(2) * (double)(bits + 32));
    const DbReal outer =
        z > 0 ? add(r, mul(k, lit(hypot(z, reach) - z))) : add(lit(1), mul(k, lit(reach)));
    const DbReal inner = sub(lit(1), mul(k, lit(reach)));
    if (nearest(inner) > 0.01)
        return db_pressure_drop(greater(r, inner), outer, k);

    /* Within `core`, where E is still smooth on the scale of r, the pole is taken out. */
    const DbReal core = lesser(square(k), lit(0.5));
    if (!less(r, core))
        return db_pressure_drop(r, outer, k);
    const DbReal span = logarithm(sign(r) == 0 ? core : over(core, r));
    const DbReal pole = mul(db_pressure_gaussian(real(0, bits), k), span);
    const DbReal regular = sub(regular_rise(core, k), regular_rise(r, k));
    return add(add(pole, regular), db_pressure_drop(core, outer, k));
}

static DbStatus solve(const DbReal input[], DbReal output[], DbError *error) {
    const DbReal k = input[0];
    const DbReal r = input[1];
    DB_TRY(require_within("k_eps", nearest(k), DB_THINNEST, DB_THICKEST, error));
    DB_TRY(db_require_at_least_zero("r", nearest(r), error));
    output[0] = db_pressure_evaluate(r, k);
    output[1] = db_pressure_gaussian(real(0, bits_of(k)), k);
    return DB_OK;
}

const DbFormula db_pressure_formula = {.name = "droplet-pressure",
                                       .max_digits = DB_MAX_DIGITS,
                                       .inputs = {"k_eps", "r"},
                                       .outputs = {"phat", "log_coefficient"},
                                       .solve = solve};
