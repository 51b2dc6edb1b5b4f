/* Quadrature fails near the ellipse, where w has a sharp peak, so the integrals are summed as
 * Fourier series. With ζ = e^is the ellipse is aζ + b/ζ, a = (Rx + Ry)/2, b = (Rx − Ry)/2, and
 *
 *     w ∝ 1 / (|ζ − ζ1|² |ζ − ζ2|²),     where ζ1 and ζ2 solve aζ² − (x + iy) ζ + b = 0.
 *
 * A root outside the unit circle may give way to its mirror image 1/ζ̄. The moments
 * μ_n = ∫ w ζⁿ ds / ∫ w ds then obey Yule and Walker's recurrence, also as ζ1 reaches the circle:
 *
 *     μ_n = (ζ1 + ζ2) μ_{n−1} − ζ1 ζ2 μ_{n−2},     μ_0 = 1,     μ_{−1} = conj μ_1. */
#include "exact/curvature.h"

#include <complex.h>
#include <math.h>

/* The coefficients fall like |b/a|ⁿ, and the midpoint rule gives them to round-off. */
void db_curvature_prepare(double rx, double ry, DbCurvature *curvature) {
    const double decay = fmax(fabs(rx - ry) / (rx + ry), 1e-3);
    const int terms = (int)fmin(ceil(log(1e-17) / log(decay)), DB_CURVATURE_TERMS);
    *curvature = (DbCurvature){.rx = rx, .ry = ry, .terms = terms};
    for (int n = 0; n < terms; n++) {
        long double length = 0;
        long double turning = 0;
        for (int j = 0; j < terms; j++) {
            const long double s = acosl(0) * (j + 0.5L) / terms;
            const long double q = hypotl(rx * sinl(s), ry * cosl(s));
            const long double weight = (n == 0 ? 1 : 2) * cosl(2 * n * s) / terms;
            length += weight * q;
            turning += weight * (rx / q) * (ry / q);
        }
        curvature->length[n] = (double)length;
        curvature->turning[n] = (double)turning;
    }
}

double db_curvature_radius(const DbCurvature *curvature, double x, double y) {
    const double axes = curvature->rx + curvature->ry;
    const double complex mean = (x + I * y) / axes;
    const double complex spread = csqrt(mean * mean - (curvature->rx - curvature->ry) / axes);
    double complex zeta[2] = {mean + spread, mean - spread};
    for (int i = 0; i < 2; i++)
        if (cabs(zeta[i]) > 1)
            zeta[i] = 1 / conj(zeta[i]);
    const double complex sum = zeta[0] + zeta[1];
    const double complex product = zeta[0] * zeta[1];

    double complex even = 1;
    double complex odd = (sum - product * conj(sum)) / (1 - creal(product * conj(product)));
    double length = 0;
    double turning = 0;
    for (int n = 0; n < curvature->terms; n++) {
        length += curvature->length[n] * creal(even);
        turning += curvature->turning[n] * creal(even);
        even = sum * odd - product * even;
        odd = sum * even - product * odd;
    }
    return length / turning;
}
