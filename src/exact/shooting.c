#include "exact/shooting.h"

#include <math.h>

/* The midpoint rule on 2, 4, … 12 substeps, extrapolated, has order 12. */
enum { COLUMNS = 6 };

/* Thicknesses within which the interface sets the step. */
static const long double BAND = 7;

typedef struct {
    DbComplex phi, p;
} Mode;

static long double colour(const DbLiquidColumn *column, long double r) {
    return column->eps > 0 ? erfcl((r - column->radius) / column->eps) / 2 : r < column->radius;
}

static long double volume_fraction(const DbLiquidColumn *column, long double r) {
    return column->alpha_min + (column->alpha_max - column->alpha_min) * colour(column, r);
}

long double db_column_density(const DbLiquidColumn *column, long double r) {
    const long double alpha = volume_fraction(column, r);
    return alpha * column->rho[0] + (1 - alpha) * column->rho[1];
}

static long double tension_factor(const DbLiquidColumn *column, long double r) {
    return column->sigma * (column->mode * column->mode - 1) / (r * r);
}

long double db_column_tension(const DbLiquidColumn *column, long double r) {
    if (column->eps == 0)
        return 0;
    const long double z = (r - column->radius) / column->eps;
    return tension_factor(column, r) * expl(-z * z) / (sqrtl(acosl(-1)) * column->eps);
}

/* χ */
static long double compliance(const DbLiquidColumn *column, long double r) {
    if (column->compressibility == 0)
        return 0;
    const long double phat =
        column->eps > 0 ? db_pressure_table_evaluate(column->pressure, (double)(r / column->radius))
                        : colour(column, r);
    const long double p = column->p_atm + column->sigma / column->radius * phat;
    const long double alpha = volume_fraction(column, r);
    long double wood = 0, heat = 0, enthalpy = 0;
    for (int k = 0; k < 2; k++) {
        const long double share = k == 0 ? alpha : 1 - alpha;
        const long double stiffness = column->gamma[k] * (p + column->pi[k]);
        wood += share / stiffness;
        heat += share / (column->gamma[k] - 1);
        enthalpy += share * stiffness / (column->gamma[k] - 1);
    }
    return column->compressibility * (column->allaire ? heat / enthalpy : wood);
}

/* from + h y'(r). A sharp interface belongs to the side on which `middle` lies. */
static Mode advance(const DbLiquidColumn *column, DbComplex omega, Mode from, long double h,
                    long double r, long double middle, Mode y) {
    const long double place = column->eps > 0 ? r : middle;
    const DbComplex inertia = db_column_density(column, place) * omega * omega;
    const int m = column->mode;
    return (Mode){from.phi + h * (m * m / (inertia * r) - r * compliance(column, place)) * y.p,
                  from.p + h * (inertia - db_column_tension(column, r)) * y.phi / r};
}

/* One step of Gragg, Bulirsch and Stoer's method */
static Mode step(const DbLiquidColumn *column, DbComplex omega, Mode y, long double r,
                 long double end) {
    const long double middle = (r + end) / 2;
    Mode table[COLUMNS];
    for (int j = 0; j < COLUMNS; j++) {
        const int substeps = 2 * (j + 1);
        const long double h = (end - r) / substeps;
        Mode previous = y;
        table[j] = advance(column, omega, y, h, r, middle, y);
        for (int i = 1; i < substeps; i++) {
            const Mode next = advance(column, omega, previous, 2 * h, r + i * h, middle, table[j]);
            previous = table[j];
            table[j] = next;
        }
        for (int i = j - 1; i >= 0; i--) {
            const long double gain = (i + 1.0L) * (i + 1) / ((j - i) * (j + i + 2));
            table[i].phi = table[i + 1].phi + gain * (table[i + 1].phi - table[i].phi);
            table[i].p = table[i + 1].p + gain * (table[i + 1].p - table[i].p);
        }
    }
    return table[0];
}

/* Where the step from r ends. One ends at the edge of the interface's band. */
static long double step_end(const DbLiquidColumn *column, long double r) {
    const long double band = column->radius - BAND * column->eps;
    const long double end = r + column->step * r / column->mode;
    if (r < band)
        return fminl(end, band);
    return fminl(column->eps > 0 ? fminl(end, r + column->step * column->eps) : end, column->outer);
}

/* x H_m'(x) / H_m(x) for the outgoing Hankel function; −m at x = 0. Steed's continued fraction
 * gives it for m = 0, and L_{n+1} = x²/(n − L_n) − (n + 1). The fraction is cut short for small x,
 * where its share of the result is of order x⁴. */
static DbComplex outgoing_slope(int m, DbComplex x) {
    if (x == 0)
        return -m;
    DbComplex fraction = 0;
    for (int n = 20 + (int)fminl(300 / cabsl(x), 1e5L); n > 0; n--)
        fraction = (n - 0.5L) * (n - 0.5L) / (2 * (x + n * I) + fraction);
    DbComplex slope = I * (x + fraction) - 0.5L;
    for (int n = 0; n < m; n++)
        slope = x * x / (n - slope) - (n + 1);
    return slope;
}

/* In a uniform fluid φ = rP'/(ρω²): P starts as r^m, and must end as H_m(ωr/a). */
DbShot db_column_shoot(const DbLiquidColumn *column, DbComplex omega) {
    const int m = column->mode;
    DbShot shot = {.nodeless = true};
    Mode y = {1, db_column_density(column, column->inner) * omega * omega / m};
    for (long double r = column->inner; r < column->outer;) {
        const long double end = step_end(column, r);
        const long double shrink = powl(r / end, m); /* keeps y of order one */
        y = step(column, omega, (Mode){shrink * y.phi, shrink * y.p}, r, end);
        shot.nodeless = shot.nodeless && creall(y.phi) > 0;
        r = end;
    }
    const long double r = column->outer;
    if (column->eps == 0)
        y.p -= tension_factor(column, r) * y.phi / r;
    const long double rho = db_column_density(column, r);
    const DbComplex slope = outgoing_slope(m, omega * r * sqrtl(rho * compliance(column, r)));
    shot.mismatch = y.phi - slope * y.p / (rho * omega * omega);
    return shot;
}
