/* The ghost beyond a far-field boundary: what the Riemann problem between the inner and the ambient
 * state has on the boundary, as far as the scheme's own Riemann solver would smear it. */
#ifndef DROPBENCH_MODEL_FAR_FIELD_H
#define DROPBENCH_MODEL_FAR_FIELD_H

#include "model/model.h"

/* Both states are conserved. `ghost` holds the ambient one, and keeps it where fluid enters.
 * `outward` is −1 at the low end of the axis and 1 at the high end. */
void db_far_field(const DbModel *model, int axis, double outward,
                  const double inner[DB_MOST_VARIABLES], double ghost[DB_MOST_VARIABLES]);

#endif
