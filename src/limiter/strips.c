#include "limiter/strips.h"

#include "limiter/patches.h"

static int last_axis(const DbVolumes *volumes) {
    return volumes->physics->dim - 1;
}

static int height(const DbVolumes *volumes) {
    return volumes->box.extent[last_axis(volumes)];
}

void db_strips_init(DbLimiter *limiter) {
    const DbVolumes *taller = &limiter->volumes;
    for (int k = 0; k < DB_HALVINGS; taller = &limiter->strips[k++]) {
        DbBox box = taller->box;
        box.extent[last_axis(taller)] = (height(taller) + 1) / 2;
        limiter->strips[k] = *taller;
        db_volumes_reshape(&limiter->strips[k], box);
    }
}

size_t db_strips_work(const DbLimiter *limiter) {
    return limiter->volumes.work + limiter->strips[0].work;
}

/* The first layer of a strip. The last ones are moved back to end with the cell. */
static int strip_start(const DbVolumes *whole, const DbVolumes *strip, int number) {
    const int start = number * height(strip), last = height(whole) - height(strip);
    return start < last ? start : last;
}

/* Lane `per_cell` k + j gets strip j of cell k. */
static DbPatch advance_strips(const DbStep *step, const DbVolumes *strip, int per_cell,
                              const size_t *cells, size_t count, vreal *work) {
    const DbSolver *solver = step->solver;
    const int parts = solver->layout.subcells.count;
    DbCorners corners = {.count = (int)count * per_cell};
    for (int lane = 0; lane < corners.count; lane++) {
        int *first = corners.first[lane];
        db_mesh_point(&solver->layout.mesh, cells[lane / per_cell], first);
        for (int axis = 0; axis < 3; axis++)
            first[axis] *= parts;
        first[last_axis(strip)] += strip_start(&solver->limiter.volumes, strip, lane % per_cell);
    }
    return db_advance_patch(step, strip, parts, &corners, work);
}

/* Arrays over a box, or over one of its sides, have the last axis slowest. */
static void join_strip(const DbVolumes *whole, const DbVolumes *strip, int start,
                       const DbPatch *from, int from_lane, const DbPatch *to, int to_lane) {
    const int last = last_axis(whole);
    const size_t layer = db_volumes_face_length(whole, last);
    vcopy_lane(layer * (size_t)height(strip), from->updated, from_lane,
               to->updated + layer * (size_t)start, to_lane);
    for (int side = 0; side < 2 * (last + 1); side++) {
        const size_t length = db_volumes_face_length(strip, side / 2);
        const size_t whole_length = db_volumes_face_length(whole, side / 2);
        const size_t offset = side / 2 < last ? length / (size_t)height(strip) * (size_t)start : 0;
        if (side / 2 == last && start != (side % 2 ? height(whole) - height(strip) : 0))
            continue; /* a side within the cell */
        for (size_t part = 0; part < DB_BORDER_PARTS; part++)
            vcopy_lane(length, from->border[side] + part * length, from_lane,
                       to->border[side] + part * whole_length + offset, to_lane);
    }
}

DbPatch db_strips_advance(const DbStep *step, const size_t *cells, size_t count, vreal *work) {
    const DbLimiter *limiter = &step->solver->limiter;
    const DbVolumes *whole = &limiter->volumes, *strip = whole;
    int per_cell = 1;
    for (int k = 0; 2 * (size_t)per_cell * count <= DB_LANES && height(strip) > 1; per_cell *= 2)
        strip = &limiter->strips[k++];
    if (per_cell == 1)
        return advance_strips(step, whole, 1, cells, count, work);

    DbPatch joined = db_volumes_patch(whole, false, vtake(&work, whole->work));
    const DbPatch strips = advance_strips(step, strip, per_cell, cells, count, work);
    DB_EACH_LANE(lane, strips.lanes) {
        join_strip(whole, strip, strip_start(whole, strip, lane % per_cell), &strips, lane, &joined,
                   lane / per_cell);
        joined.lanes |= db_lane_set(lane / per_cell);
    }
    return joined;
}
