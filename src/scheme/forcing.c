#include "scheme/forcing.h"

DbForcing db_forcing_moved(const DbForcing *forcing, const int offset[3]) {
    DbForcing moved = *forcing;
    for (int lane = 0; lane < DB_LANES; lane++)
        for (int axis = 0; axis < 3; axis++)
            moved.cell[lane][axis] += offset[axis];
    return moved;
}

void db_forcing_sample(const DbForcing *forcing, const DbPhysics *physics,
                       const double cell_size[3], const double xi[3], double elapsed,
                       vreal *conserved, vreal *primitive) {
    vclear(physics->fields, conserved);
    vclear(physics->fields, primitive);
    DB_EACH_LANE(lane, forcing->lanes) {
        double x[3] = {0}, of_q[DB_VARIABLES], of_v[DB_VARIABLES];
        for (int axis = 0; axis < physics->dim; axis++)
            x[axis] =
                forcing->origin[axis] + (forcing->cell[lane][axis] + xi[axis]) * cell_size[axis];
        forcing->flow->source(forcing->flow->context, x, forcing->time + elapsed, of_q, of_v);
        db_physics_store(physics, of_q, lane, conserved);
        db_physics_store(physics, of_v, lane, primitive);
    }
}
