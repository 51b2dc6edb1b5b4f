#include "scheme/point.h"

/* A cell and a step of no extent */
static DbLocation location_of(DbEvent event) {
    return (DbLocation){
        .origin = {event.x[0], event.x[1], event.x[2]}, .time = event.t, .lanes = DB_ALL_LANES};
}

static void in_every_lane(const DbPhysics *physics, const double *full, vreal *state) {
    for (size_t f = 0; f < physics->fields; f++)
        state[f] = vsplat(full ? full[physics->kernels.variable[f]] : 0);
}

static void load_negated(const DbPhysics *physics, vreal *state, double full[DB_MOST_VARIABLES]) {
    for (size_t f = 0; f < physics->fields; f++)
        state[f] = -state[f];
    db_physics_load(physics, state, 0, full);
}

DbPointTerms db_point_terms(const DbPhysics *physics, DbEvent event, const double *q, int axis,
                            const double *dq) {
    const DbLocation where = location_of(event);
    vreal state[DB_MOST_VARIABLES], slope[DB_MOST_VARIABLES];
    in_every_lane(physics, q, state);
    in_every_lane(physics, dq, slope);
    DbAxisTerms found;
    physics->kernels.axis_terms(&physics->model, &where, axis, state, slope, &found);

    DbPointTerms terms = {.signal_speed = found.signal_speed[0]};
    db_physics_load(physics, found.flux, 0, terms.flux);
    db_physics_load(physics, found.products, 0, terms.products);
    load_negated(physics, found.minus_source, terms.source);
    return terms;
}

void db_point_primitive_rate(const DbPhysics *physics, DbEvent event, const double *v,
                             const double *const gradient[3], double rate[DB_MOST_VARIABLES]) {
    const DbLocation where = location_of(event);
    const DbNodes node = {.where = &where, .xi = (const double[]){0}, .per_axis = 1};
    vreal state[DB_MOST_VARIABLES], d[3][DB_MOST_VARIABLES];
    in_every_lane(physics, v, state);
    for (int j = 0; j < 3; j++)
        in_every_lane(physics, gradient[j], d[j]);
    physics->kernels.primitive_minus_rate(&physics->model, &node, 0, physics->fields, state,
                                          (const vreal *const[]){d[0], d[1], d[2]}, state);
    load_negated(physics, state, rate);
}
