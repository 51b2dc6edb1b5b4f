#include "exact/droplet.h"

#include "exact/pressure.h"
#include "exact/pressure_table.h"
#include "exact/require.h"

#include <stdlib.h>

typedef struct {
    DbDroplet droplet;
    DbPressureTable pressure;
} Tabulated;

/* The ripple is a sum of waves along (3, −1) ω and (1, 3) ω, so its period is 2π/ω in x and y. */
static DbStatus check_ripple(const DbDroplet *droplet, DbError *error) {
    if (!(fabs(droplet->ripple) < 1))
        return DB_FAIL(error, DB_BAD_INPUT, "ripple must lie between -1 and 1, not %g",
                       droplet->ripple);
    DB_TRY(require_finite("ripple_wavenumber", droplet->ripple_wavenumber, error));
    for (int d = 0; d < droplet->drop.dim && d < 2 && droplet->ripple != 0; d++) {
        const double waves = droplet->ripple_wavenumber * droplet->drop.period[d] / (2 * acos(-1));
        if (!(fabs(waves - rint(waves)) <= 1e-12 * fabs(waves)))
            return DB_FAIL(error, DB_BAD_INPUT,
                           "ripple_wavenumber must give a whole number of waves across the "
                           "periodic box, not %.15g in %c",
                           waves, "xy"[d]);
    }
    return DB_OK;
}

DbStatus db_droplet_check(const DbDroplet *droplet, DbError *error) {
    DB_TRY(db_drop_check(&droplet->drop, error));
    DB_TRY(require_above("radius", droplet->radius, 0, error));
    DB_TRY(require_within("k_eps", droplet->k_eps, DB_THINNEST, DB_THICKEST, error));
    for (int d = 0; d < droplet->drop.dim; d++)
        DB_TRY(db_drop_check_fit(&droplet->drop, d, droplet->radius,
                                 droplet->k_eps * droplet->radius, error));
    return check_ripple(droplet, error);
}

static DbStatus sample(const void *context, const double x[3], double t,
                       double primitive[DB_VARIABLES], DbError *error) {
    (void)error;
    const Tabulated *tabulated = context;
    const DbDroplet *droplet = &tabulated->droplet;
    const DbDrop *drop = &droplet->drop;

    double offset[3];
    const double distance = db_drop_locate(drop, x, t, offset);
    const bool centre = distance < DB_CENTRE * droplet->radius;
    const double r = centre ? 0 : distance / droplet->radius;
    const double steepness = centre ? 0 : 1 / (droplet->k_eps * droplet->radius * distance);
    const double gradient[3] = {steepness * offset[0], steepness * offset[1],
                                steepness * offset[2]};
    const double jump = (drop->dim - 1) * drop->sigma / droplet->radius;
    db_drop_fill(drop, (r - 1) / droplet->k_eps, gradient,
                 jump * db_pressure_table_evaluate(&tabulated->pressure, r), primitive);

    if (droplet->ripple != 0) {
        const double first = droplet->ripple_wavenumber * (2 * offset[0] + offset[1]);
        const double second = droplet->ripple_wavenumber * (offset[0] - 2 * offset[1]);
        primitive[DB_RHO1] *= 1 + droplet->ripple * sin(first) * cos(second);
        primitive[DB_RHO2] *= 1 + droplet->ripple * sin(second) * cos(first);
    }
    return DB_OK;
}

DbStatus db_droplet_create(const DbDroplet *droplet, DbFlow *flow, DbError *error) {
    DB_TRY(db_droplet_check(droplet, error));
    Tabulated *tabulated = calloc(1, sizeof *tabulated);
    if (!tabulated)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the droplet");
    tabulated->droplet = *droplet;
    const DbStatus status = db_pressure_table_build(droplet->k_eps, &tabulated->pressure, error);
    if (status == DB_OK)
        *flow = (DbFlow){.sample = sample, .context = tabulated};
    else
        db_droplet_destroy(tabulated);
    return status;
}

void db_droplet_destroy(void *context) {
    Tabulated *tabulated = context;
    db_pressure_table_release(&tabulated->pressure);
    free(tabulated);
}
