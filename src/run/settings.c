#include "run/settings.h"

#include <omp.h>

enum { MAX_THREADS = 1024 };

DbSettings db_settings_default(void) {
    return (DbSettings){.model = {.variant = DB_GODUNOV_POWELL, .ch = 20},
                        .ader = {.degree = 3},
                        .tolerance = {.floor = 1e-4, .range = 1e-3, .relative = 1e-7},
                        .fallback = true,
                        .cfl = 0.9};
}

static DbStatus require_within(const char *key, int value, int low, int high, DbError *error) {
    if (value < low || value > high)
        return DB_FAIL(error, DB_BAD_INPUT, "%s must be from %d to %d, not %d", key, low, high,
                       value);
    return DB_OK;
}

DbStatus db_settings_complete(DbSettings *settings, DbError *error) {
    DbAderSettings *ader = &settings->ader;
    if (settings->scheme == DB_SCHEME_DG)
        DB_TRY(require_within("degree", ader->degree, 0, DB_MAX_DEGREE, error));
    else if (settings->scheme == DB_SCHEME_WENO)
        DB_TRY(
            require_within("with scheme=weno, degree", ader->degree, 1, DB_MAX_WENO_DEGREE, error));
    else
        *ader = (DbAderSettings){.degree = 1};
    if (ader->time_order == 0)
        ader->time_order = ader->degree + 1;
    DB_TRY(require_within("time_order", ader->time_order, 1, DB_MAX_NODES, error));

    if (settings->scheme != DB_SCHEME_DG && settings->limiter != DB_LIMITER_NONE)
        return DB_FAIL(error, DB_BAD_INPUT, "a limiter needs scheme=dg");
    if (settings->fallback_tvd && settings->scheme != DB_SCHEME_WENO &&
        settings->limiter != DB_LIMITER_WENO)
        return DB_FAIL(error, DB_BAD_INPUT, "fallback_tvd needs scheme=weno or limiter=weno");
    DB_TRY(db_require_at_least_zero("dmp_floor", settings->tolerance.floor, error));
    DB_TRY(db_require_at_least_zero("dmp_range", settings->tolerance.range, error));
    DB_TRY(db_require_at_least_zero("dmp_relative", settings->tolerance.relative, error));
    if (!(settings->alpha_bound >= 0 && settings->alpha_bound < 0.5))
        return DB_FAIL(error, DB_BAD_INPUT, "alpha_bound must be at least 0 and below 0.5, not %g",
                       settings->alpha_bound);
    if (!(settings->cfl > 0 && isfinite(settings->cfl)))
        return DB_FAIL(error, DB_BAD_INPUT, "cfl must be positive, not %g", settings->cfl);
    if (settings->mesh.dim == 2 && settings->model.gravity[2] != 0)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "gravity has a third component, but a 2-D run has no velocity along z");
    if (!isfinite(settings->t_start))
        return DB_FAIL(error, DB_BAD_INPUT, "t_start must be finite");

    if (settings->threads == 0)
        settings->threads = omp_get_max_threads();
    return require_within("threads", settings->threads, 1, MAX_THREADS, error);
}
