#include "exact/interpolant.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Of the points t_j = cos(πj/2N), 0 < j < 2N, the odd ones are the N nodes and the even ones, where
 * the error of interpolation peaks, are the check. */
enum { NODES = 16, POINTS = 2 * NODES };

/* Rounding alone, of abscissae, coefficients and the sum, leaves up to about ten ε. */
static const double TOLERANCE = 32 * DBL_EPSILON;

typedef double Samples[POINTS][DB_INTERPOLANT_MAX_COMPONENTS];

static long double cosine_at(int j) {
    return cosl(acosl(-1) * (j % (2 * POINTS)) / POINTS);
}

static double *coefficients_of(const DbInterpolant *interpolant, int panel, int component) {
    return interpolant->coefficients +
           ((size_t)panel * (size_t)interpolant->components + (size_t)component) * NODES;
}

/* Σ c_n T_n(t), by Clenshaw's recurrence */
static double chebyshev_sum(const double c[NODES], double t) {
    double next = 0;
    double after = 0;
    for (int n = NODES - 1; n > 0; n--) {
        const double here = (c[n] - after) + 2 * t * next;
        after = next;
        next = here;
    }
    return (c[0] - after) + t * next;
}

/* c_n = (2 − δ_n0)/N Σ f(t_j) T_n(t_j) */
static void fit(Samples samples, int component, double c[NODES]) {
    for (int n = 0; n < NODES; n++) {
        long double sum = 0;
        for (int j = 1; j < POINTS; j += 2)
            sum += samples[j][component] * cosine_at(n * j);
        c[n] = (double)(sum * (n == 0 ? 1 : 2) / NODES);
    }
}

static DbStatus build_panel(const DbTabulation *tabulation, DbInterpolant *interpolant, int panel,
                            DbError *error) {
    double x[POINTS];
    Samples samples;
    for (int j = 1; j < POINTS; j++) {
        const long double depth = (panel + (1 - cosine_at(j)) / 2) / interpolant->panels_per_unit;
        x[j] = (double)(interpolant->upper - depth);
        tabulation->evaluate(tabulation->context, x[j], samples[j]);
    }
    for (int i = 0; i < tabulation->components; i++) {
        fit(samples, i, coefficients_of(interpolant, panel, i));
        /* x is known to ε|x| only, which moves the value by that times the slope. */
        const double first = samples[1][i];
        const double last = samples[POINTS - 1][i];
        const double size =
            tabulation->scale[i] + fmax(fabs(first), fabs(last)) + fabs(first - last) * (panel + 1);
        for (int j = 2; j < POINTS; j += 2) {
            const double miss = fabs(db_interpolant_evaluate(interpolant, i, x[j]) - samples[j][i]);
            if (!(miss <= TOLERANCE * size))
                return DB_FAIL(error, DB_BAD_INPUT,
                               "the exact solution cannot be tabulated to round-off for these "
                               "parameters (relative error %.1e)",
                               miss / size);
        }
    }
    return DB_OK;
}

DbStatus db_interpolant_build(const DbTabulation *tabulation, DbInterpolant *interpolant,
                              DbError *error) {
    const double length = tabulation->upper - tabulation->lower;
    const int panels = (int)ceil(length / tabulation->panel_width);
    *interpolant = (DbInterpolant){
        .components = tabulation->components,
        .panels = panels,
        .upper = tabulation->upper,
        .panels_per_unit = panels / length,
        .coefficients =
            calloc((size_t)panels * (size_t)tabulation->components * NODES, sizeof(double))};
    if (!interpolant->coefficients)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for a table of the exact solution");
    for (int panel = 0; panel < panels; panel++)
        DB_TRY(build_panel(tabulation, interpolant, panel, error));
    return DB_OK;
}

double db_interpolant_evaluate(const DbInterpolant *interpolant, int component, double x) {
    const double depth = (interpolant->upper - x) * interpolant->panels_per_unit;
    const int last = interpolant->panels - 1;
    const int panel = depth >= last ? last : depth > 0 ? (int)depth : 0;
    return chebyshev_sum(coefficients_of(interpolant, panel, component), 1 - 2 * (depth - panel));
}

void db_interpolant_release(DbInterpolant *interpolant) {
    free(interpolant->coefficients);
    interpolant->coefficients = NULL;
}
