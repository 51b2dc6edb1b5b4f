/* The dimensionless pressure of a diffuse droplet, p̂ = (p − p_atm) R / ((d − 1) σ), in MPFR:
 *
 *     p̂(r, k) = ∫_r^∞ E(s)/s ds,     E(s) = exp(−z²) / (√π k),     z = (s − 1)/k.
 *
 * It diverges like −A ln r at the centre, with A = E(0). Its regular part p̂ + A ln r is entire. */
#ifndef DROPBENCH_EXACT_PRESSURE_H
#define DROPBENCH_EXACT_PRESSURE_H

#include "exact/formula.h"

/* The range of k_eps. */
#define DB_THINNEST 1e-9
#define DB_THICKEST 10.0

/* E(s), which is also R |b| */
DbReal db_pressure_gaussian(DbReal s, DbReal k);

/* p̂(from) − p̂(to), for 0 < from ≤ to */
DbReal db_pressure_drop(DbReal from, DbReal to, DbReal k);

/* p̂(r) for r > 0, and the limit of the regular part for r = 0 */
DbReal db_pressure_evaluate(DbReal r, DbReal k);

extern const DbFormula db_pressure_formula;

#endif
