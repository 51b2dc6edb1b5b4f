#include "scheme/scaling.h"

/* Of α1, in a mean over a cell. Passing a bound by less is no reason to scale. */
static const double ROUND_OFF = 1e-14;

/* For one end of [0, 1], which the mean is `distance` from and the values approach by `reach`. No θ
 * helps a mean that is past the bound. Its values may go as far again, but only half way to the
 * end, so that θ is continuous and a region far past the bound keeps its order. */
static vreal factor_towards_end(double bound, vreal distance, vreal reach) {
    const vreal room = vmax(distance - bound, vmin(bound - distance, distance / 2));
    return vselect((reach > room + ROUND_OFF) & (distance > 0), room / reach, vsplat(1));
}

vreal db_scaling_factor(double bound, vreal mean, vreal below, vreal above) {
    return vmin(factor_towards_end(bound, mean, below), factor_towards_end(bound, 1 - mean, above));
}

/* Over `axes` axes. Each point is first added to its mirror image, which keeps symmetry. */
// NOLINTNEXTLINE(misc-no-recursion): once for each axis
static void mean_state(const DbQuadrature *rule, int axes, size_t fields, const vreal *states,
                       vreal *mean) {
    if (axes == 0) {
        vcopy(fields, states, mean);
        return;
    }
    const size_t stride = db_power(rule->count, axes - 1) * fields;
    vclear(fields, mean);
    for (int k = 0, image = rule->count - 1; k <= image; k++, image--) {
        vreal low[DB_MOST_VARIABLES], high[DB_MOST_VARIABLES];
        mean_state(rule, axes - 1, fields, states + k * stride, low);
        if (k < image)
            mean_state(rule, axes - 1, fields, states + image * stride, high);
        for (size_t f = 0; f < fields; f++)
            mean[f] += rule->weight[k] * (k < image ? low[f] + high[f] : low[f]);
    }
}

DbLaneSet db_scale_states(const DbPhysics *physics, double bound, const DbQuadrature *rule,
                          DbLaneSet lanes, vreal *states) {
    const size_t fields = physics->fields, length = db_power(rule->count, physics->dim) * fields;
    vreal least = states[physics->alpha], greatest = least;
    for (size_t k = physics->alpha; k < length; k += fields) {
        least = vmin(least, states[k]);
        greatest = vmax(greatest, states[k]);
    }
    lanes &= vmask_lanes((least < bound) | (1 - greatest < bound));
    if (!lanes)
        return 0;

    vreal mean[DB_MOST_VARIABLES];
    mean_state(rule, physics->dim, fields, states, mean);
    const vreal alpha = mean[physics->alpha];
    const vreal theta =
        vselect(vmask_of(lanes), db_scaling_factor(bound, alpha, alpha - least, greatest - alpha),
                vsplat(1));
    for (size_t k = 0; k < length; k += fields)
        db_scale_about(fields, mean, theta, states + k);
    return vmask_lanes(theta < 1);
}
