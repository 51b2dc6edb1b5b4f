/* The period of a diffuse column's small oscillations: the eigenproblem of shooting.h, for the mode
 * without a node along the radius. */
#ifndef DROPBENCH_EXACT_OSCILLATION_H
#define DROPBENCH_EXACT_OSCILLATION_H

#include "exact/formula.h"

/* The input `compressible` is 0 or 1. */
extern const DbFormula db_oscillation_formula;

#endif
