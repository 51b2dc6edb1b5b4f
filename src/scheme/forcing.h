/* A given source term, as manufactured solutions have. */
#ifndef DROPBENCH_SCHEME_FORCING_H
#define DROPBENCH_SCHEME_FORCING_H

#include "scheme/physics.h"

static inline bool db_is_forced(const DbLocation *where) {
    return where && where->source;
}

/* The source in both forms, at the point ξ of a cell and the fraction τ of its step. */
void db_forcing_sample(const DbLocation *where, const DbPhysics *physics, const double xi[3],
                       double tau, vreal *conserved, vreal *primitive);

#endif
