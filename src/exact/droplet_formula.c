/* The droplet of droplet.h at one point, in MPFR throughout. The tests hold the flow against it. */
#include "exact/droplet.h"

#include "exact/pressure.h"
#include "exact/real.h"
#include "exact/require.h"

enum {
    X = 0,
    U = 3,
    TIME = 6,
    DIM,
    BOX,
    RADIUS,
    K_EPS,
    SIGMA,
    P_ATM,
    ALPHA_MIN,
    ALPHA_MAX,
    RHO1,
    RHO2,
    RIPPLE,
    WAVENUMBER
};

static DbStatus check(const DbReal in[], DbError *error) {
    const double dim = nearest(in[DIM]);
    if (dim != 1 && dim != 2 && dim != 3)
        return DB_FAIL(error, DB_BAD_INPUT, "dim must be 1, 2 or 3, not %g", dim);
    const double box = nearest(in[BOX]);
    DB_TRY(db_require_at_least_zero("box", box, error));
    const DbDroplet droplet = {.drop = {.dim = (int)dim,
                                        .sigma = nearest(in[SIGMA]),
                                        .p_atm = nearest(in[P_ATM]),
                                        .alpha_min = nearest(in[ALPHA_MIN]),
                                        .alpha_max = nearest(in[ALPHA_MAX]),
                                        .rho1 = nearest(in[RHO1]),
                                        .rho2 = nearest(in[RHO2]),
                                        .period = {box, box, box}},
                               .radius = nearest(in[RADIUS]),
                               .k_eps = nearest(in[K_EPS]),
                               .ripple = nearest(in[RIPPLE]),
                               .ripple_wavenumber = nearest(in[WAVENUMBER])};
    return db_droplet_check(&droplet, error);
}

/* From the nearest periodic image of the centre */
static DbReal offset_along(const DbReal in[], int d) {
    if (d >= nearest(in[DIM]))
        return real(0, bits_of(in[X]));
    const DbReal travel = mul(in[U + d], in[TIME]);
    const DbReal offset = cancel(in[X + d], travel);
    if (sign(in[BOX]) == 0)
        return offset;
    /* On the edge of the box, rounding must not choose the image: it is the one below. */
    const DbReal boxes = sub(over(offset, in[BOX]), lit(0.5));
    const DbReal edge = nearest_integer(boxes);
    const DbReal image = sign(cancel(boxes, edge)) > 0 ? add(edge, lit(1)) : edge;
    return cancel(offset, mul(image, in[BOX]));
}

/* mean × (1 + δ sin ωa cos ωb) */
static DbReal rippled(const DbReal in[], DbReal mean, DbReal a, DbReal b) {
    const DbReal wave = mul(sine(mul(in[WAVENUMBER], a)), cosine(mul(in[WAVENUMBER], b)));
    return mul(mean, add(lit(1), mul(in[RIPPLE], wave)));
}

static DbStatus solve(const DbReal in[], DbReal out[], DbError *error) {
    DB_TRY(check(in, error));
    const DbReal offset[3] = {offset_along(in, 0), offset_along(in, 1), offset_along(in, 2)};
    const DbReal distance = root(add(add(square(offset[0]), square(offset[1])), square(offset[2])));
    const DbReal r = over(distance, in[RADIUS]);

    const DbReal first = add(mul(lit(2), offset[0]), offset[1]);
    const DbReal second = sub(offset[0], mul(lit(2), offset[1]));
    out[DB_RHO1] = rippled(in, in[RHO1], first, second);
    out[DB_RHO2] = rippled(in, in[RHO2], second, first);

    const DbReal jump = over(mul(sub(in[DIM], lit(1)), in[SIGMA]), in[RADIUS]);
    out[DB_P] = add(in[P_ATM], mul(jump, db_pressure_evaluate(r, in[K_EPS])));
    out[DB_COLOUR] = mul(lit(0.5), error_complement(over(sub(r, lit(1)), in[K_EPS])));
    out[DB_ALPHA] = add(in[ALPHA_MIN], mul(sub(in[ALPHA_MAX], in[ALPHA_MIN]), out[DB_COLOUR]));

    const DbReal slope = neg(over(db_pressure_gaussian(r, in[K_EPS]), in[RADIUS]));
    for (int d = 0; d < 3; d++) {
        out[DB_U + d] = in[U + d];
        out[DB_B + d] = sign(r) == 0 ? r : mul(slope, over(offset[d], distance));
    }
    return DB_OK;
}

const DbFormula db_droplet_formula = {
    .name = "droplet",
    .max_digits = DB_MAX_DIGITS,
    .inputs = {"x", "y", "z", "u", "v", "w", "t", "dim", "box", "radius", "k_eps", "sigma", "p_atm",
               "alpha_min", "alpha_max", "rho1", "rho2", "ripple", "ripple_wavenumber"},
    .outputs = {"rho1", "rho2", "u", "v", "w", "p", "alpha1", "b1", "b2", "b3", "c"},
    .solve = solve};
