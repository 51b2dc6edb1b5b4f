#include "exact/oscillation.h"

#include "exact/real.h"
#include "exact/require.h"
#include "exact/shooting.h"

/* The equations are singular at the centre, so the integration starts off it. For a thick interface
 * that choice limits the digits sooner than long double does. */
enum { DIGITS = 12, MAX_MODE = 100 };
static const double THINNEST = 1e-5;
static const double THICKEST = 0.4;

enum { MODE, COMPRESSIBLE, RADIUS, EPS, SIGMA, RHO1, RHO2, ALPHA_MIN, ALPHA_MAX, P_ATM, FLUIDS };
enum { KAPILA = FLUIDS + 4 };
enum { PERIOD, DAMPING_RATE, RAYLEIGH_PERIOD };

static long double extended(DbReal x) {
    mpfr_t view;
    return mpfr_get_ld(db_real_view(&x, view), MPFR_RNDN);
}

static DbReal from_extended(long double x) {
    DbReal result;
    mpfr_set_ld(db_real_target(&result, DB_REAL_TABLE_BITS), x, MPFR_RNDN);
    return result;
}

static DbStatus check(const DbReal in[], DbError *error) {
    const double mode = nearest(in[MODE]);
    if (!(mode >= 2 && mode <= MAX_MODE && mode == floor(mode)))
        return DB_FAIL(error, DB_BAD_INPUT, "mode must be a whole number from 2 to %d, not %g",
                       MAX_MODE, mode);
    DB_TRY(require_above("radius", nearest(in[RADIUS]), 0, error));
    if (sign(in[EPS]) != 0)
        DB_TRY(require_within("eps/radius", nearest(over(in[EPS], in[RADIUS])), THINNEST, THICKEST,
                              error));
    DB_TRY(require_above("sigma", nearest(in[SIGMA]), 0, error));
    DB_TRY(require_above("rho1", nearest(in[RHO1]), 0, error));
    DB_TRY(require_above("rho2", nearest(in[RHO2]), 0, error));
    DB_TRY(require_within("alpha_min", nearest(in[ALPHA_MIN]), 0, 1, error));
    DB_TRY(require_within("alpha_max", nearest(in[ALPHA_MAX]), nearest(in[ALPHA_MIN]), 1, error));
    DB_TRY(require_above("gamma1", nearest(in[FLUIDS]), 1, error));
    DB_TRY(require_above("p_atm + pi1", nearest(add(in[P_ATM], in[FLUIDS + 1])), 0, error));
    DB_TRY(require_above("gamma2", nearest(in[FLUIDS + 2]), 1, error));
    return require_above("p_atm + pi2", nearest(add(in[P_ATM], in[FLUIDS + 3])), 0, error);
}

static DbLiquidColumn read_column(const DbReal in[]) {
    return (DbLiquidColumn){.mode = (int)nearest(in[MODE]),
                            .allaire = sign(in[KAPILA]) == 0,
                            .radius = extended(in[RADIUS]),
                            .eps = extended(in[EPS]),
                            .sigma = extended(in[SIGMA]),
                            .p_atm = extended(in[P_ATM]),
                            .alpha_min = extended(in[ALPHA_MIN]),
                            .alpha_max = extended(in[ALPHA_MAX]),
                            .rho = {extended(in[RHO1]), extended(in[RHO2])},
                            .gamma = {extended(in[FLUIDS]), extended(in[FLUIDS + 2])},
                            .pi = {extended(in[FLUIDS + 1]), extended(in[FLUIDS + 3])}};
}

/* ω² = m (m² − 1) σ / ((ρ_inside + ρ_outside) R³) */
static long double rayleigh_frequency(const DbLiquidColumn *column) {
    const long double m = column->mode;
    const long double rho =
        db_column_density(column, -INFINITY) + db_column_density(column, INFINITY);
    return sqrtl(m * (m * m - 1) * column->sigma / (rho * powl(column->radius, 3)));
}

/* The error of starting at r is of order (r/R)^2m. But the tail of b reaches the centre, where s/r²
 * is unbounded and holds waves of its own: start outside them, at most where s/r² is least. */
static long double inner_radius(const DbLiquidColumn *column) {
    const long double omega = rayleigh_frequency(column);
    const long double least = column->eps * column->eps / column->radius;
    long double r = column->radius * powl(1e-3L, 2.0L / column->mode);
    r = fmaxl(fminl(r, column->radius - 7 * column->eps), column->radius / 1000);
    while (r < least && column->mode * db_column_tension(column, r) >
                            db_column_density(column, r) * omega * omega)
        r *= 1.1L;
    return r;
}

/* Without compressibility this is a Sturm–Liouville problem in 1/ω², so ω is above all eigenvalues
 * exactly if φ has no node, outside included. */
static bool above_all(const DbLiquidColumn *column, long double omega) {
    const DbShot shot = db_column_shoot(column, omega);
    return shot.nodeless && creall(shot.mismatch) > 0;
}

/* The highest eigenvalue, to a thousandth */
static long double bracket(const DbLiquidColumn *column) {
    const long double rayleigh = rayleigh_frequency(column);
    long double low = rayleigh / 1024;
    long double high = rayleigh * 1024;
    while (high > low * 1.001L) {
        const long double middle = sqrtl(low * high);
        *(above_all(column, middle) ? &high : &low) = middle;
    }
    return high;
}

/* The secant method. It gives up 2% from its start, where it might find another mode. */
static bool refine(const DbLiquidColumn *column, DbComplex *omega) {
    DbComplex trial = *omega;
    DbComplex step = trial * 1e-5L;
    DbComplex previous = db_column_shoot(column, trial - step).mismatch;
    for (int i = 0; i < 12; i++) {
        const DbComplex current = db_column_shoot(column, trial).mismatch;
        step *= current / (previous - current);
        trial += step;
        previous = current;
        if (!(cabsl(trial - *omega) < 0.02L * cabsl(*omega)))
            return false;
        if (cabsl(step) < 1e-13L * cabsl(trial)) {
            *omega = trial;
            return true;
        }
    }
    return false;
}

/* Follows the eigenvalue as compressibility is turned on. */
static bool make_compressible(DbLiquidColumn *column, DbComplex *omega) {
    long double reached = 0;
    long double stride = 1;
    for (int i = 0; i < 200 && reached < 1; i++) {
        column->compressibility = fminl(reached + stride, 1);
        const bool found = refine(column, omega);
        reached = found ? column->compressibility : reached;
        stride *= found ? 1.5L : 0.25L;
    }
    return reached == 1;
}

/* ω, and ω again with longer steps and both ends of the integration moved towards the interface */
static bool find_frequencies(DbLiquidColumn *column, bool compressible, DbComplex omega[2]) {
    const long double inner = inner_radius(column);
    column->inner = inner * powl(1.5L, 2.0L / column->mode);
    column->outer = column->radius + 6 * column->eps;
    column->step = 0.25L;
    omega[1] = bracket(column);
    if (!refine(column, &omega[1]) || (compressible && !make_compressible(column, &omega[1])))
        return false;
    column->inner = inner;
    column->outer = column->radius + 7 * column->eps;
    column->step = 0.125L;
    omega[0] = omega[1];
    return refine(column, &omega[0]);
}

static DbStatus estimate(const DbReal in[], DbReal out[], DbReal uncertainty[], DbError *error) {
    DB_TRY(check(in, error));
    DbLiquidColumn column = read_column(in);
    const bool compressible = sign(in[COMPRESSIBLE]) != 0;
    DbPressureTable pressure = {0};
    column.pressure = &pressure;
    DbStatus status = DB_OK;
    if (compressible && column.eps > 0)
        status = db_pressure_table_build((double)(column.eps / column.radius), &pressure, error);
    DbComplex omega[2] = {0, 0};
    if (status == DB_OK && !find_frequencies(&column, compressible, omega))
        status = DB_FAIL(error, DB_BAD_INPUT,
                         "the column has no distinct mode %d for these parameters: the interface "
                         "is too thick, or sound too slow",
                         column.mode);
    db_pressure_table_release(&pressure);
    DB_TRY(status);

    const long double turn = 2 * acosl(-1);
    const long double rounding = 1e-15L; /* that of the table of pressures */
    const long double doubt = cabsl(omega[0] - omega[1]) + rounding * cabsl(omega[0]);
    out[PERIOD] = from_extended(turn / creall(omega[0]));
    uncertainty[PERIOD] = mul(out[PERIOD], from_extended(doubt / creall(omega[0])));
    out[DAMPING_RATE] = from_extended(-cimagl(omega[0]));
    uncertainty[DAMPING_RATE] = from_extended(compressible ? doubt : 0);
    out[RAYLEIGH_PERIOD] = from_extended(turn / rayleigh_frequency(&column));
    uncertainty[RAYLEIGH_PERIOD] = mul(out[RAYLEIGH_PERIOD], from_extended(rounding));
    return DB_OK;
}

const DbFormula db_oscillation_formula = {
    .name = "oscillation-period",
    .max_digits = DIGITS,
    .inputs = {"mode", "compressible", "radius", "eps", "sigma", "rho1", "rho2", "alpha_min",
               "alpha_max", "p_atm", "gamma1", "pi1", "gamma2", "pi2", "kapila"},
    .outputs = {"period", "damping_rate", "rayleigh_period"},
    .estimate = estimate};
