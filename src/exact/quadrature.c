#include "exact/quadrature.h"

#include <math.h>
#include <stdlib.h>

/* P_n(x) and its slope */
static DbReal legendre(int n, DbReal x, DbReal *slope) {
    DbReal previous = lit(1);
    DbReal current = x;
    for (int k = 1; k < n; k++) {
        const DbReal next = sub(mul(lit(2 * k + 1), mul(x, current)), mul(lit(k), previous));
        previous = current;
        current = over(next, lit(k + 1));
    }
    *slope = over(mul(lit(n), sub(previous, mul(x, current))), sub(lit(1), square(x)));
    return current;
}

/* Newton's method doubles the correct bits at each step, from at least four. */
static DbNodePair node_pair(int n, int i, long bits) {
    DbReal x = real(cos(acos(-1) * (i + 0.75) / (n + 0.5)), bits);
    DbReal slope;
    for (long correct = 4; correct < 2 * bits; correct *= 2) {
        const DbReal value = legendre(n, x, &slope);
        x = sub(x, over(value, slope));
    }
    return (DbNodePair){x, over(lit(2), mul(sub(lit(1), square(x)), square(slope)))};
}

/* The error of n nodes falls like ρ^−2n, where ρ > 2π / width is the size of the largest Bernstein
 * ellipse in the strip. We count on 5 / width. */
DbStatus db_gauss_build(long bits, double panel_width, DbGaussRule *rule, DbError *error) {
    const int pairs = (int)ceil((double)bits / (4 * log2(5 / panel_width)));
    *rule = (DbGaussRule){panel_width, pairs, calloc((size_t)pairs, sizeof(DbNodePair))};
    if (!rule->nodes)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for a quadrature rule");
    for (int i = 0; i < pairs; i++)
        rule->nodes[i] = node_pair(2 * pairs, i, bits);
    return DB_OK;
}

DbReal db_gauss_integrate(const DbGaussRule *rule, DbIntegrand *f, const void *context, DbReal from,
                          DbReal to) {
    const DbReal length = sub(to, from);
    const int panels = 1 + (int)(fabs(nearest(length)) / rule->panel_width);
    const DbReal h = over(length, lit(2 * panels));
    DbReal sum = real(0, bits_of(h));
    for (int panel = 0; panel < panels; panel++) {
        const DbReal middle = add(from, mul(h, lit(2 * panel + 1)));
        for (int i = 0; i < rule->pairs; i++) {
            const DbReal offset = mul(h, rule->nodes[i].x);
            const DbReal both =
                add(f(context, sub(middle, offset)), f(context, add(middle, offset)));
            sum = add(sum, mul(rule->nodes[i].weight, both));
        }
    }
    return mul(h, sum);
}

void db_gauss_release(DbGaussRule *rule) {
    free(rule->nodes);
    rule->nodes = NULL;
}
