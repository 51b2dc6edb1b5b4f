#include "exact/drop.h"

#include "exact/require.h"

/* Thicknesses between the nominal interface and the edge of the box. Each point sees its nearest
 * droplet only, so b jumps at the edge by exp(−z²) of its peak: 1e-4 at this limit, which is the
 * paper's sphere, and less than round-off from z = 6. A sum over images would be smooth, but out of
 * balance by as much. */
static const double CLEARANCE = 3;

static const double ROOT_PI = 1.7724538509055160273;

DbStatus db_drop_enclose(DbDrop *drop, const double lower[3], const double upper[3],
                         DbError *error) {
    for (int d = 0; d < drop->dim && d < 3; d++) {
        drop->period[d] = upper[d] - lower[d];
        if (!(drop->period[d] > 0))
            return DB_FAIL(error, DB_BAD_INPUT, "upper must be greater than lower in %c", "xyz"[d]);
    }
    return DB_OK;
}

DbStatus db_drop_check(const DbDrop *drop, DbError *error) {
    DB_TRY(require_within("dim", drop->dim, 1, 3, error));
    DB_TRY(db_require_at_least_zero("sigma", drop->sigma, error));
    DB_TRY(require_finite("p_atm", drop->p_atm, error));
    DB_TRY(require_within("alpha_min", drop->alpha_min, 0, 1, error));
    DB_TRY(require_within("alpha_max", drop->alpha_max, drop->alpha_min, 1, error));
    DB_TRY(require_above("rho1", drop->rho1, 0, error));
    DB_TRY(require_above("rho2", drop->rho2, 0, error));
    for (int d = 0; d < 3; d++) {
        DB_TRY(require_finite(db_primitive_name(DB_U + d), drop->velocity[d], error));
        DB_TRY(require_finite("centre", drop->centre[d], error));
        DB_TRY(db_require_at_least_zero("the side of the box", drop->period[d], error));
    }
    return DB_OK;
}

DbStatus db_drop_check_fit(const DbDrop *drop, int axis, double extent, double thickness,
                           DbError *error) {
    const double side = drop->period[axis];
    const double needed = 2 * (extent + CLEARANCE * thickness);
    if (side == 0 || side >= needed * (1 - 1e-12))
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT,
                   "the droplet does not fit its periodic box, which is %g long in %c and must be "
                   "%g (the radius and %g interface thicknesses on each side): make the droplet "
                   "smaller or its interface thinner",
                   side, "xyz"[axis], needed, CLEARANCE);
}

double db_drop_locate(const DbDrop *drop, const double x[3], double t, double offset[3]) {
    offset[0] = offset[1] = offset[2] = 0;
    for (int d = 0; d < drop->dim; d++) {
        const double side = drop->period[d];
        const double travel = drop->velocity[d] * t;
        offset[d] = x[d] - drop->centre[d];
        if (side > 0) {
            /* Whole cycles go first, so that they cost x no digits. */
            offset[d] -= travel - side * rint(travel / side);
            offset[d] -= side * rint(offset[d] / side);
        } else {
            offset[d] -= travel;
        }
    }
    return sqrt(offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]);
}

void db_drop_fill(const DbDrop *drop, double z, const double gradient[3], double overpressure,
                  double primitive[DB_VARIABLES]) {
    const double colour = erfc(z) / 2;
    const double slope = -exp(-z * z) / ROOT_PI;
    primitive[DB_RHO1] = drop->rho1;
    primitive[DB_RHO2] = drop->rho2;
    primitive[DB_P] = drop->p_atm + overpressure;
    primitive[DB_ALPHA] = drop->alpha_min + (drop->alpha_max - drop->alpha_min) * colour;
    primitive[DB_COLOUR] = colour;
    for (int d = 0; d < 3; d++) {
        primitive[DB_U + d] = drop->velocity[d];
        primitive[DB_B + d] = slope * gradient[d];
        primitive[DB_PSI + d] = 0;
    }
}
