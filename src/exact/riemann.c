/* The Riemann problem as a flow in double: constant states, and a table for each fan. */
#include "exact/riemann.h"

#include "exact/interpolant.h"
#include "exact/require.h"
#include "exact/waves.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* What changes through a wave */
enum { ALPHA, RHO1, RHO2, VELOCITY, PRESSURE, SPEED, COMPONENTS };

typedef struct {
    int direction;
    double head, tail;
    double star[COMPONENTS];
    double depth;      /* of a fan: ln(p*) − ln(p ahead) */
    DbInterpolant fan; /* against ln p − ln(p ahead) */
} Side;

typedef struct {
    DbRiemann riemann;
    Side side[2];
} Tabulated;

/* The state in a fan, carried from node to node. */
typedef struct {
    const DbWave *wave;
    DbReal vacuum_pressure;
    DbGaussRule rule;
    DbMixture state;
} Descent;

static void round_state(const Descent *descent, double values[COMPONENTS]) {
    const DbMixture *state = &descent->state;
    values[ALPHA] = nearest(state->phase[0].alpha);
    values[RHO1] = nearest(state->phase[0].rho);
    values[RHO2] = nearest(state->phase[1].rho);
    values[VELOCITY] = nearest(state->u);
    values[PRESSURE] = nearest(add(state->p, descent->vacuum_pressure));
    values[SPEED] = nearest(db_wave_characteristic(descent->wave, state));
}

static void descend(void *context, double s, double values[]) {
    Descent *descent = context;
    const DbReal p = mul(descent->wave->ahead.p, exponential(real(s, DB_REAL_TABLE_BITS)));
    descent->state = db_wave_expand(descent->wave, &descent->rule, &descent->state, p);
    round_state(descent, values);
}

static DbStatus build_side(const DbWaves *waves, const DbWave *wave, Side *side, DbError *error) {
    Descent descent = {.wave = wave, .vacuum_pressure = waves->vacuum_pressure};
    *side = (Side){wave->direction, nearest(wave->head), nearest(wave->tail), {0}, 0, {0}};
    descent.state = wave->behind;
    round_state(&descent, side->star);
    if (side->head == side->tail)
        return DB_OK;

    descent.state = wave->ahead;
    side->depth = nearest(logarithm(over(wave->behind.p, wave->ahead.p)));
    const double speed = fmax(fabs(side->head), fabs(side->tail));
    const DbTabulation tabulation = {.evaluate = descend,
                                     .context = &descent,
                                     .components = COMPONENTS,
                                     .lower = side->depth,
                                     .upper = 0,
                                     .panel_width = 0.5,
                                     .scale = {[VELOCITY] = speed,
                                               [SPEED] = speed,
                                               [PRESSURE] = fabs(nearest(waves->vacuum_pressure))}};
    /* The table's nodes are at most this far apart, so a short rule will do. */
    DB_TRY(db_gauss_build(DB_REAL_TABLE_BITS, 1.0 / 32, &descent.rule, error));
    const DbStatus status = db_interpolant_build(&tabulation, &side->fan, error);
    db_gauss_release(&descent.rule);
    return status;
}

/* The state whose characteristic has the speed ξ, by bisection: that speed is monotonic in p. */
static void sample_fan(const Side *side, double xi, double values[COMPONENTS]) {
    double s = side->depth / 2;
    double step = fabs(s) / 2;
    for (int bit = 0; bit < DBL_MANT_DIG + 8; bit++) {
        const double lead = side->direction * (db_interpolant_evaluate(&side->fan, SPEED, s) - xi);
        s += lead > 0 ? -step : step;
        step /= 2;
    }
    for (int i = 0; i < SPEED; i++)
        values[i] = db_interpolant_evaluate(&side->fan, i, s);
    values[ALPHA] = fmin(values[ALPHA], 1);
}

static DbStatus sample(const void *context, const double x[3], double t,
                       double primitive[DB_VARIABLES], DbError *error) {
    const Tabulated *tabulated = context;
    const DbRiemann *riemann = &tabulated->riemann;
    t -= riemann->time;
    DB_TRY(db_require_at_least_zero("the time in a Riemann problem", t, error));
    const double offset = x[riemann->axis] - riemann->position;
    const double xi = t > 0 ? offset / t : offset < 0 ? -INFINITY : INFINITY;
    const bool right = xi >= tabulated->side[0].star[VELOCITY];
    const Side *side = &tabulated->side[right];

    memcpy(primitive, riemann->state[right], sizeof riemann->state[right]);
    if (right == (xi >= side->head))
        return DB_OK;
    double values[COMPONENTS];
    memcpy(values, side->star, sizeof values);
    if (right == (xi >= side->tail))
        sample_fan(side, xi, values);
    primitive[DB_ALPHA] = values[ALPHA];
    primitive[DB_RHO1] = values[RHO1];
    primitive[DB_RHO2] = values[RHO2];
    primitive[DB_U + riemann->axis] = values[VELOCITY];
    primitive[DB_P] = values[PRESSURE];
    return DB_OK;
}

static DbStatus check(const DbRiemann *riemann, DbError *error) {
    DB_TRY(require_within("axis", riemann->axis, 0, 2, error));
    DB_TRY(require_finite("position", riemann->position, error));
    DB_TRY(require_finite("time", riemann->time, error));
    DB_TRY(require_finite("gamma1", riemann->gamma1, error));
    DB_TRY(require_finite("pi1", riemann->pi1, error));
    DB_TRY(require_finite("gamma2", riemann->gamma2, error));
    DB_TRY(require_finite("pi2", riemann->pi2, error));
    for (int side = 0; side < 2; side++)
        for (int v = 0; v < DB_VARIABLES; v++) {
            DB_TRY(require_finite(db_primitive_name(v), riemann->state[side][v], error));
            if (v >= DB_B && v != DB_COLOUR && riemann->state[side][v] != 0)
                return DB_FAIL(error, DB_BAD_INPUT, "%s must be zero in a Riemann problem",
                               db_primitive_name(v));
        }
    return DB_OK;
}

static DbStatus tabulate(Tabulated *tabulated, DbError *error) {
    const DbRiemann *riemann = &tabulated->riemann;
    const double fluids[4] = {riemann->gamma1, riemann->pi1, riemann->gamma2, riemann->pi2};
    const int order[5] = {DB_ALPHA, DB_RHO1, DB_RHO2, DB_U + riemann->axis, DB_P};
    DbReal input[DB_RIEMANN_INPUTS];
    for (int i = 0; i < 4; i++)
        input[i] = real(fluids[i], DB_REAL_TABLE_BITS);
    for (int i = 0; i < 10; i++)
        input[4 + i] = real(riemann->state[i / 5][order[i % 5]], DB_REAL_TABLE_BITS);
    input[14] = real(!riemann->allaire, DB_REAL_TABLE_BITS);
    DbWaves waves;
    DB_TRY(db_waves_solve(input, &waves, error));
    for (int side = 0; side < 2; side++)
        DB_TRY(build_side(&waves, &waves.wave[side], &tabulated->side[side], error));
    return DB_OK;
}

DbStatus db_riemann_create(const DbRiemann *riemann, DbFlow *flow, DbError *error) {
    DB_TRY(check(riemann, error));
    Tabulated *tabulated = calloc(1, sizeof *tabulated);
    if (!tabulated)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the Riemann problem");
    tabulated->riemann = *riemann;
    const DbStatus status = tabulate(tabulated, error);
    if (status == DB_OK)
        *flow = (DbFlow){.sample = sample, .context = tabulated};
    else
        db_riemann_destroy(tabulated);
    return status;
}

void db_riemann_destroy(void *context) {
    Tabulated *tabulated = context;
    for (int side = 0; side < 2; side++)
        db_interpolant_release(&tabulated->side[side].fan);
    free(tabulated);
}
