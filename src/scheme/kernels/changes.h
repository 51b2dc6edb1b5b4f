/* How far the subcells of a cell can have changed, told from its nodes alone.
 *
 * A subcell, like the mean over a face, is a weighted mean of nodes with Σ|weight| ≤ Λ. So what is
 * linear in Q, and changes by c ± r at the nodes, changes by c ± Λr there. With primes for new
 * values, the primitive variables change by exactly
 *
 *   α1′ Δρ1 = Δ(α1ρ1) − ρ1 Δα1,   α2′ Δρ2 = Δ(α2ρ2) + ρ2 Δα1,   ρ′ Δu = Δ(ρu) − u Δρ,
 *   mix′(heat) Δp = Δ(ρE) − ½(u + u′)·Δ(ρu) + ½ u·u′ Δρ − σ Δ|b| − Δmix(cohesion) − p Δmix(heat).
 *
 * With ρ1, ρ2, u and p at the middle of their old ranges, the right sides are linear but for Δ|b|,
 * and their large terms cancel node by node. The rest is bounded by the radii of those ranges. */
#ifndef DROPBENCH_SCHEME_KERNELS_CHANGES_H
#define DROPBENCH_SCHEME_KERNELS_CHANGES_H

#include "model/eos.h"
#include "scheme/kernels.h"

/* Of a computed subcell, relative to the terms that make it. That is 50,000 times a double's. */
static const double ROUND_OFF = 1e-11;

/* Upper bounds on the terms of each conserved field. */
DB_INLINE void conserved_sizes(const DbModel *m, const DbRange *v, vreal *size) {
    EACH_FIELD(f) size[f] = range_size(v[f]);
    size[ALPHA] = vsplat(1);
    size[ENERGY] = (m->heat[0] + m->heat[1]) * size[P] + fabs(m->cohesion[0]) +
                   fabs(m->cohesion[1]) + density(size) * dot(size + U, size + U) +
                   m->sigma * interface_density(m, size);
    EACH_COMPONENT(i) size[MOMENTUM + i] *= density(size);
}

DB_INLINE DbRange in_subcells(DbRange at_nodes, double norm, vreal size) {
    return range_widened(at_nodes, (norm - 1) * range_radius(at_nodes) +
                                       ROUND_OFF * (size + range_size(at_nodes)));
}

/* The ranges at the nodes of the linear right sides, about the state v, and that of Δρ. */
DB_INLINE DbRange linear_changes(const DbModel *m, const DbChange *step, const vreal *v,
                                 DbRange *linear) {
    const vreal kinetic = 0.5 * dot(v + U, v + U);
    const vreal internal = (m->heat[0] - m->heat[1]) * v[P] + (m->cohesion[0] - m->cohesion[1]);
    DbRange rho = range_empty();
    EACH_FIELD(f) linear[f] = range_empty();
    for (size_t k = 0; k < step->nodes * FIELDS; k += FIELDS) {
        vreal d[FIELDS];
        EACH_FIELD(f) d[f] = step->after[k + f] - step->before[k + f];
        range_include(&rho, density(d));
        d[P] = d[ENERGY] - dot(v + U, d + MOMENTUM) + kinetic * density(d) - internal * d[ALPHA];
        EACH_COMPONENT(i) d[U + i] -= v[U + i] * density(d);
        d[RHO1] -= v[RHO1] * d[ALPHA];
        d[RHO2] += v[RHO2] * d[ALPHA];
        EACH_FIELD(f) range_include(&linear[f], d[f]);
    }
    return rho;
}

/* α1 x1 + α2 x2, for 0 < α1 < 1. */
DB_INLINE DbRange range_of_mix(DbRange alpha, DbRange x1, DbRange x2) {
    DbRange mixed = range_empty();
    DB_UNROLL
    for (int end = 0; end < 2; end++) {
        const vreal a = end ? alpha.greatest : alpha.least;
        mixed = range_union(mixed, (DbRange){a * x1.least + (1 - a) * x2.least,
                                             a * x1.greatest + (1 - a) * x2.greatest});
    }
    return mixed;
}

DB_INLINE void conserved_changes(const DbChange *step, const vreal *size, const DbRange *dv,
                                 DbRange *dq) {
    EACH_FIELD(f) dq[f] = f <= ENERGY ? range_empty() : dv[f];
    for (size_t k = 0; k < step->nodes * FIELDS; k += FIELDS)
        EACH_FIELD(f) {
            if (f <= ENERGY)
                range_include(&dq[f], step->after[k + f] - step->before[k + f]);
        }
    for (int f = 0; f <= ENERGY; f++)
        dq[f] = in_subcells(dq[f], step->conserved_norm, size[f]);
}

static DbLaneSet subcell_changes(const DbModel *m, const DbChange *step, const DbRange *v,
                                 DbRange *restrict dv, DbRange *restrict dq) {
    vreal middle[FIELDS], size[FIELDS];
    DbRange linear[FIELDS];
    EACH_FIELD(f) middle[f] = range_middle(v[f]);
    const DbRange rho_at_nodes = linear_changes(m, step, middle, linear);
    conserved_sizes(m, v, size);
    EACH_FIELD(f) dv[f] = in_subcells(linear[f], step->norm, size[f]);
    const vreal d_rho = range_size(in_subcells(rho_at_nodes, step->norm, density(size)));
    const vreal d_alpha = range_size(dv[ALPHA]);

    const DbRange alpha1 = range_sum(v[ALPHA], dv[ALPHA]);
    const DbRange alpha2 = {1 - alpha1.greatest, 1 - alpha1.least};
    DbRange rho[2];
    DB_UNROLL
    for (int f = RHO1; f <= RHO2; f++) {
        dv[f] = range_quotient(range_widened(dv[f], range_radius(v[f]) * d_alpha),
                               f == RHO1 ? alpha1 : alpha2);
        rho[f] = range_sum(v[f], dv[f]);
    }

    vreal d_b[COMPONENTS];
    EACH_COMPONENT(i) d_b[i] = range_size(dv[B + i]);
    vreal rest = m->sigma * vsqrt(dot(d_b, d_b)) +
                 fabs(m->heat[0] - m->heat[1]) * range_radius(v[P]) * d_alpha;
    const DbRange mixture = range_of_mix(alpha1, rho[RHO1], rho[RHO2]);
    EACH_COMPONENT(i) {
        const vreal d_momentum = range_size(dv[U + i]), before = range_radius(v[U + i]);
        dv[U + i] = range_quotient(range_widened(dv[U + i], before * d_rho), mixture);
        const vreal after = before + range_size(dv[U + i]); /* |u′ − middle| */
        rest += 0.5 * ((before + after) * d_momentum + before * after * d_rho);
    }
    const DbRange heat =
        range_of_mix(alpha1, range_at(vsplat(m->heat[0])), range_at(vsplat(m->heat[1])));
    dv[P] = range_quotient(range_widened(dv[P], rest), heat);

    if (dq)
        conserved_changes(step, size, dv, dq);
    return vmask_lanes((alpha1.least > 0) & (alpha2.least > 0) & (rho[RHO1].least > 0) &
                       (rho[RHO2].least > 0) & (v[P].least + dv[P].least > m->lowest_p));
}

#endif
