#include "limiter/patches.h"

#include "run/ambient.h"
#include "run/locations.h"
#include "run/walls.h"

DbPatch db_advance_patch(const DbStep *step, const DbVolumes *volumes, int parts,
                         const DbCorners *corners, vreal *work) {
    const DbSolver *solver = step->solver;
    DbFineGrid grid = {.mesh = &solver->layout.mesh,
                       .ghosts = &solver->ghosts,
                       .parts = parts,
                       .fields = solver->layout.physics.fields,
                       .averages = solver->averages,
                       .in_vectors = solver->layout.finite_volumes};
    const bool marked = solver->marks[DB_TO_TVD].count + solver->marks[DB_TO_FIRST_ORDER].count > 0;
    DbPatch patch = db_volumes_patch(volumes, marked, work);
    patch.lanes = db_lane_set(corners->count) - 1;
    db_gather_averages(&grid, corners, volumes->box, volumes->ghosts, patch.averages);
    db_ambient_surround(solver, parts, corners, volumes->box, volumes->ghosts, patch.averages);
    db_walls_prepare(solver, volumes, parts, corners, &patch);
    for (int kind = 0; kind < DB_FALL_BACKS; kind++) {
        grid.marks = solver->marks[kind].lanes;
        if (solver->marks[kind].count > 0)
            db_gather_marks(&grid, corners, volumes->box, DB_MARK_GHOSTS, patch.marks[kind]);
    }
    DbLocation room;
    patch.where = db_locate_corners(step, parts, corners, &room);
    db_volumes_step(volumes, step->dt, &patch);
    patch.where = NULL;
    return patch;
}
