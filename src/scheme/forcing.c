#include "scheme/forcing.h"

void db_forcing_sample(const DbLocation *where, const DbPhysics *physics, const double xi[3],
                       double tau, vreal *conserved, vreal *primitive) {
    const DbFlow *flow = where->source;
    const double time = where->time + vproduct(vsplat(tau), vsplat(where->dt))[0];
    vclear(physics->fields, conserved);
    vclear(physics->fields, primitive);
    DB_EACH_LANE(lane, where->lanes) {
        double x[3] = {0}, of_q[DB_MOST_VARIABLES] = {0}, of_v[DB_MOST_VARIABLES] = {0};
        for (int axis = 0; axis < physics->dim; axis++)
            x[axis] =
                where->origin[axis] + (where->cell[axis][lane] + xi[axis]) * where->size[axis];
        flow->source(flow->context, x, time, of_q, of_v);
        db_physics_store(physics, of_q, lane, conserved);
        db_physics_store(physics, of_v, lane, primitive);
    }
}
