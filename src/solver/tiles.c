#include "solver/tiles.h"

#include "limiter/detector.h"
#include "limiter/fallback.h"
#include "limiter/patches.h"
#include "run/breakdown.h"

/* Larger tiles spend less on ghosts, and smaller ones fit the cache. */
static const int LONGEST_SIDE[3] = {48, 16, 8};

static int divided_up(int count, int divisor) {
    return (count + divisor - 1) / divisor;
}

static DbBox slab_box(const DbMesh *mesh) {
    DbBox box = mesh->box;
    box.extent[mesh->dim - 1] = mesh->slab.layers;
    return box;
}

DbStatus db_tiles_init(DbSolver *solver, DbError *error) {
    const DbSettings *settings = &solver->settings;
    const DbMesh *mesh = &solver->layout.mesh;
    const DbVolumesSettings scheme = {settings->scheme == DB_SCHEME_WENO, settings->ader,
                                      settings->slope, settings->flux, settings->alpha_bound};
    DbBox tile;
    for (int axis = 0; axis < 3; axis++) {
        const int cells = slab_box(mesh).extent[axis];
        tile.extent[axis] = divided_up(cells, divided_up(cells, LONGEST_SIDE[mesh->dim - 1]));
    }
    return db_volumes_init(&solver->tiles, &solver->layout.physics, &scheme, tile, mesh->cell_size,
                           error);
}

static DbBox tiling(const DbSolver *solver) {
    DbBox tiles = slab_box(&solver->layout.mesh);
    for (int axis = 0; axis < 3; axis++)
        tiles.extent[axis] = divided_up(tiles.extent[axis], solver->tiles.box.extent[axis]);
    return tiles;
}

/* The last tile along an axis is moved back to end with the slab, and leaves the overlap to the one
 * before it. */
typedef struct {
    int first[3], first_owned[3];
} Tile;

static Tile tile_at(const DbSolver *solver, size_t index) {
    const DbMesh *mesh = &solver->layout.mesh;
    Tile tile;
    db_box_point(tiling(solver), index, tile.first_owned);
    for (int axis = 0; axis < 3; axis++) {
        const int extent = solver->tiles.box.extent[axis];
        const int start = axis == mesh->dim - 1 ? mesh->slab.first : 0;
        const int last = start + slab_box(mesh).extent[axis] - extent;
        tile.first_owned[axis] = start + tile.first_owned[axis] * extent;
        tile.first[axis] = tile.first_owned[axis] < last ? tile.first_owned[axis] : last;
    }
    return tile;
}

static void record_inflow(const DbStep *step, const DbPatch *patch, int lane, const int at[3],
                          const int place[3], size_t cell) {
    const DbSolver *solver = step->solver;
    const DbMesh *mesh = &solver->layout.mesh;
    double inflow[DB_MOST_VARIABLES] = {0};
    for (int side = 0; side < 2 * mesh->dim; side++)
        if (db_mesh_on_edge(mesh, place, side)) {
            db_volumes_add_inflow(&solver->tiles, step->dt, patch, lane, side,
                                  db_box_face_index(solver->tiles.box, side / 2, at), inflow);
            db_unpack_lane(solver->length, &(const double *){inflow},
                           solver->step_inflow + db_block_of(cell) * solver->length, cell);
        }
}

static void scatter(const DbStep *step, const DbPatch *patch, size_t index) {
    const DbSolver *solver = step->solver;
    const DbMesh *mesh = &solver->layout.mesh;
    const DbBox box = solver->tiles.box;
    const Tile tile = tile_at(solver, index);
    const size_t fields = solver->length;
    const int lane = db_lane_of(index);
    const size_t first_cell = db_mesh_cell(mesh, tile.first);
    DB_EACH_POINT(at, box) {
        const int place[3] = {tile.first[0] + at[0], tile.first[1] + at[1], tile.first[2] + at[2]};
        if (place[0] < tile.first_owned[0] || place[1] < tile.first_owned[1] ||
            place[2] < tile.first_owned[2])
            continue;
        const size_t cell = first_cell + db_box_index(mesh->box, at);
        vcopy_lane(fields, patch->updated + db_box_index(box, at) * fields, lane,
                   solver->next + db_block_of(cell) * fields, db_lane_of(cell));
        if (patch->scaled)
            solver->scaled[cell] = patch->scaled[db_box_index(box, at)] & db_lane_set(lane);
        if (solver->step_inflow)
            record_inflow(step, patch, lane, at, place, cell);
    }
}

static void advance_tiles(const void *context, size_t batch, vreal *work) {
    const DbStep *step = context;
    const DbSolver *solver = step->solver;
    const size_t tiles = db_box_count(tiling(solver));
    DbCorners corners = {0};
    for (; corners.count < DB_LANES && db_cell_at(batch, corners.count) < tiles; corners.count++) {
        const Tile tile = tile_at(solver, db_cell_at(batch, corners.count));
        memcpy(corners.first[corners.count], tile.first, sizeof tile.first);
    }
    const DbPatch patch = db_advance_patch(step, &solver->tiles, 1, &corners, work);
    DB_EACH_LANE(lane, patch.lanes)
        scatter(step, &patch, db_cell_at(batch, lane));
}

static void mark_failed(DbSolver *solver, double dt) {
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        if (solver->failed[block])
            DB_EACH_LANE(lane, solver->failed[block]) {
                if (!db_fall_back(solver, db_cell_at(block, lane))) {
                    db_break_down(solver, dt, db_cell_at(block, lane), false);
                    return;
                }
            }
}

void db_tiles_step(DbSolver *solver, double dt) {
    const DbStep step = {solver, dt};
    const size_t batches = (db_box_count(tiling(solver)) + DB_LANES - 1) / DB_LANES;
    for (size_t block = 0; block < solver->layout.mesh.held_blocks; block++)
        solver->averages[block] = (const double *)(solver->state + block * solver->length);
    do {
        db_team_run(&solver->team, DB_EQUAL_TASKS, batches, advance_tiles, &step);
        db_judge_all(solver);
        mark_failed(solver, dt);
    } while (db_count_fall_backs(solver, NULL));
}
