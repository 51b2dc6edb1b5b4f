#include "run/locations.h"

/* A given source is periodic by itself, and is sampled beyond the seam. */
static DbLocation first_volume(const DbSolver *solver, int parts, double time, double dt) {
    const DbMesh *mesh = &solver->layout.mesh;
    DbLocation where = {
        .time = time, .dt = dt, .source = solver->forcing.source ? &solver->forcing : NULL};
    for (int axis = 0; axis < mesh->dim; axis++) {
        where.origin[axis] = mesh->lower[axis];
        where.size[axis] = mesh->cell_size[axis] / parts;
        if (mesh->boundary[2 * axis] == DB_PERIODIC && solver->layout.physics.kernels.placed)
            where.period[axis] = mesh->box.extent[axis] * parts;
    }
    return where;
}

static void put(const int at[3], int lane, DbLocation *where) {
    where->lanes |= db_lane_set(lane);
    for (int axis = 0; axis < 3; axis++)
        where->cell[axis][lane] = at[axis];
}

static void put_cell(const DbMesh *mesh, size_t cell, int lane, DbLocation *where) {
    int at[3];
    db_mesh_point(mesh, cell, at);
    put(at, lane, where);
}

/* Coordinates take divisions to find, so a block's are found once and then counted on. */
static void put_block(const DbMesh *mesh, size_t block, DbLocation *where) {
    int at[3];
    db_mesh_point(mesh, db_cell_at(block, 0), at);
    const DbLaneSet lanes = db_mesh_lanes(mesh, block);
    DB_EACH_LANE(lane, lanes) {
        put(at, lane, where);
        for (int axis = 0; axis < 3 && ++at[axis] == mesh->box.extent[axis]; axis++)
            at[axis] = 0;
    }
}

const DbLocation *db_locate_corners(const DbStep *step, int parts, const DbCorners *corners,
                                    DbLocation *room) {
    if (!db_needs_locations(step->solver))
        return NULL;
    *room = first_volume(step->solver, parts, step->solver->progress.time, step->dt);
    for (int lane = 0; lane < corners->count; lane++)
        put(corners->first[lane], lane, room);
    return room;
}

const DbLocation *db_locate_block(const DbStep *step, size_t block, DbLocation *room) {
    if (!db_needs_locations(step->solver))
        return NULL;
    *room = first_volume(step->solver, 1, step->solver->progress.time, step->dt);
    put_block(&step->solver->layout.mesh, block, room);
    return room;
}

const DbLocation *db_locate_next_block(const DbSolver *solver, size_t block, DbLocation *room) {
    if (!db_needs_locations(solver))
        return NULL;
    *room = first_volume(solver, 1, solver->next_time, 0);
    put_block(&solver->layout.mesh, block, room);
    return room;
}

const DbLocation *db_locate_next_cells(const DbSolver *solver, const size_t *cells, DbLaneSet lanes,
                                       DbLocation *room) {
    if (!db_needs_locations(solver))
        return NULL;
    *room = first_volume(solver, 1, solver->next_time, 0);
    DB_EACH_LANE(lane, lanes)
        put_cell(&solver->layout.mesh, cells[lane], lane, room);
    return room;
}
