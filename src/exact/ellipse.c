#include "exact/ellipse.h"

#include "exact/curvature.h"
#include "exact/pressure.h"
#include "exact/pressure_family.h"
#include "exact/require.h"

#include <stdlib.h>

typedef struct {
    DbEllipse ellipse;
    double cosine, sine; /* of the angle */
    DbCurvature curvature;
    DbPressureFamily pressure;
} Tabulated;

static DbStatus sample(const void *context, const double position[3], double t,
                       double primitive[DB_VARIABLES], DbError *error) {
    (void)error;
    const Tabulated *tabulated = context;
    const DbEllipse *ellipse = &tabulated->ellipse;
    const double rx = ellipse->rx;
    const double ry = ellipse->ry;
    const double cosine = tabulated->cosine;
    const double sine = tabulated->sine;

    double offset[3];
    const double r = db_drop_locate(&ellipse->drop, position, t, offset);
    const double x = cosine * offset[0] + sine * offset[1];
    const double y = cosine * offset[1] - sine * offset[0];
    const double scaled = hypot(x / rx, y / ry); /* r/R_ψ */

    /* No ray passes through the centre alone: it takes the radius of equal area, and b = 0. */
    double reach = sqrt(rx * ry);
    double gradient[3] = {0, 0, 0};
    if (scaled >= DB_CENTRE) {
        reach = r / scaled;
        /* ε ∂z/∂x = (x/r) [1 − (1 − R_ψ²/Rx²) R_ψ/r], and likewise in y */
        const double along = x / r * (1 - (1 - reach * reach / (rx * rx)) / scaled) / ellipse->eps;
        const double across = y / r * (1 - (1 - reach * reach / (ry * ry)) / scaled) / ellipse->eps;
        gradient[0] = cosine * along - sine * across;
        gradient[1] = sine * along + cosine * across;
    }
    const double jump = ellipse->drop.sigma / db_curvature_radius(&tabulated->curvature, x, y);
    const double phat =
        db_pressure_family_evaluate(&tabulated->pressure, scaled, ellipse->eps / reach);
    db_drop_fill(&ellipse->drop, (r - reach) / ellipse->eps, gradient, jump * phat, primitive);
    return DB_OK;
}

static DbStatus tabulate(Tabulated *tabulated, DbError *error) {
    const DbEllipse *ellipse = &tabulated->ellipse;
    const double rx = ellipse->rx;
    const double ry = ellipse->ry;
    const double eps = ellipse->eps;
    DB_TRY(db_drop_check(&ellipse->drop, error));
    DB_TRY(require_within("dim", ellipse->drop.dim, 2, 2, error));
    DB_TRY(require_above("rx", rx, 0, error));
    DB_TRY(require_above("ry", ry, 0, error));
    DB_TRY(require_within("rx/ry", rx / ry, 1.0 / DB_MAX_ASPECT, DB_MAX_ASPECT, error));
    DB_TRY(
        require_within("eps", eps, DB_THINNEST * fmax(rx, ry), DB_THICKEST * fmin(rx, ry), error));
    DB_TRY(require_finite("angle", ellipse->angle, error));

    const double radians = remainder(ellipse->angle, 360) * acos(-1) / 180;
    const double cosine = tabulated->cosine = cos(radians);
    const double sine = tabulated->sine = sin(radians);
    DB_TRY(db_drop_check_fit(&ellipse->drop, 0, hypot(rx * cosine, ry * sine), eps, error));
    DB_TRY(db_drop_check_fit(&ellipse->drop, 1, hypot(rx * sine, ry * cosine), eps, error));
    db_curvature_prepare(rx, ry, &tabulated->curvature);
    return db_pressure_family_build(eps / fmax(rx, ry), eps / fmin(rx, ry), &tabulated->pressure,
                                    error);
}

DbStatus db_ellipse_create(const DbEllipse *ellipse, DbFlow *flow, DbError *error) {
    Tabulated *tabulated = calloc(1, sizeof *tabulated);
    if (!tabulated)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the ellipse");
    tabulated->ellipse = *ellipse;
    const DbStatus status = tabulate(tabulated, error);
    if (status == DB_OK)
        *flow = (DbFlow){.sample = sample, .context = tabulated};
    else
        db_ellipse_destroy(tabulated);
    return status;
}

void db_ellipse_destroy(void *context) {
    Tabulated *tabulated = context;
    db_pressure_family_release(&tabulated->pressure);
    free(tabulated);
}
