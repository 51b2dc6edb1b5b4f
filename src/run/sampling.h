/* Conserved states from a flow: at a point, and averaged over a cell or a subcell. */
#ifndef DROPBENCH_RUN_SAMPLING_H
#define DROPBENCH_RUN_SAMPLING_H

#include "run/layout.h"

/* Refuses a state that is unphysical, or that the dimension cannot hold. Models without cleaning
 * leave ψ out. */
DbStatus db_checked_state(const DbPhysics *physics, const double v[DB_MOST_VARIABLES],
                          double q[DB_MOST_VARIABLES], DbError *error);

typedef struct {
    const DbLayout *layout;
    const DbFlow *flow;
    double time;
    const char *name;  /* of the flow, for errors */
    DbQuadrature rule; /* for averages: exact to a higher order than the scheme's */
} DbSampler;

DbStatus db_sampler_init(DbSampler *sampler, const DbLayout *layout, const DbFlow *flow,
                         double time, const char *name, DbError *error);

/* The flow at the point ξ of a cell, in both forms. */
DbStatus db_sampler_point(const DbSampler *sampler, size_t cell, const double xi[3],
                          double q[DB_MOST_VARIABLES], double v[DB_MOST_VARIABLES], DbError *error);

/* The conserved state at a node. */
DbStatus db_sampler_node(const DbSampler *sampler, size_t cell, size_t node,
                         double q[DB_MOST_VARIABLES], DbError *error);

/* The average over a subcell. A finite volume is its own subcell 0. */
DbStatus db_sampler_average(const DbSampler *sampler, size_t cell, size_t subcell,
                            double q[DB_MOST_VARIABLES], DbError *error);

#endif
