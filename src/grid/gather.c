#include "grid/gather.h"

#include "base/transpose.h"

/* What one axis adds to the origin of a point of the window. */
typedef struct {
    size_t cell, subcell;
    unsigned mirror;
} Origin;

typedef struct {
    DbBox box;
    Origin along[3][DB_MAX_WINDOW];
} Map;

static void make_map(const DbFineGrid *grid, const int first[3], DbBox box, int margin, Map *map) {
    const DbMesh *mesh = grid->mesh;
    const DbBox parts = db_cube(mesh->dim, grid->parts);
    map->box = db_box_grown(box, mesh->dim, margin);
    for (int axis = 0; axis < 3; axis++) {
        const int start = axis < mesh->dim ? first[axis] - margin : 0;
        for (int k = 0; k < map->box.extent[axis]; k++) {
            const DbImage image = db_mesh_image(mesh, axis, grid->parts, start + k);
            const int cell = image.index / grid->parts;
            map->along[axis][k] =
                (Origin){axis == mesh->dim - 1 ? db_mesh_layer_start(mesh, cell)
                                               : (size_t)cell * db_box_stride(mesh->box, axis),
                         (size_t)(image.index % grid->parts) * db_box_stride(parts, axis),
                         (unsigned)image.mirrored << axis};
        }
    }
}

DB_INLINE Origin origin_of(const Map *map, const int at[3]) {
    const Origin *x = &map->along[0][at[0]], *y = &map->along[1][at[1]], *z = &map->along[2][at[2]];
    return (Origin){x->cell + y->cell + z->cell, x->subcell + y->subcell + z->subcell,
                    x->mirror | y->mirror | z->mirror};
}

/* Where each point of a row lies, in one lane. Tells whether any is seen in a wall. */
static bool find_row(const DbFineGrid *grid, const Map *map, const int start[3], int lane,
                     const double *from[][DB_LANES]) {
    const size_t cell_length = db_box_count(db_cube(grid->mesh->dim, grid->parts)) * grid->fields;
    const size_t lane_step = grid->in_vectors ? 1 : cell_length;
    const size_t subcell_step = grid->fields * (grid->in_vectors ? DB_LANES : 1);
    unsigned mirrors = 0;
    for (int at[3] = {0, start[1], start[2]}; at[0] < map->box.extent[0]; at[0]++) {
        const Origin origin = origin_of(map, at);
        from[at[0]][lane] = grid->averages[db_block_of(origin.cell)] +
                            db_lane_of(origin.cell) * lane_step + origin.subcell * subcell_step;
        mirrors |= origin.mirror;
    }
    return mirrors;
}

static void mirror_row(const DbFineGrid *grid, const Map *map, const int start[3], int lane,
                       vreal *row) {
    for (int at[3] = {0, start[1], start[2]}; at[0] < map->box.extent[0]; at[0]++) {
        const Origin origin = origin_of(map, at);
        vreal *state = vtake(&row, grid->fields);
        for (size_t f = 0; origin.mirror && f < grid->fields; f++)
            state[f][lane] *= grid->ghosts->parity[origin.mirror][f];
    }
}

/* All lanes of a point are written at once. Those that are not in use repeat the first. */
void db_gather_averages(const DbFineGrid *grid, const DbCorners *corners, DbBox box, int margin,
                        vreal *window) {
    const DbBox whole = db_box_grown(box, grid->mesh->dim, margin);
    Map maps[DB_LANES];
    for (int lane = 0; lane < DB_LANES; lane++)
        make_map(grid, corners->first[lane < corners->count ? lane : 0], box, margin, &maps[lane]);
    DB_EACH_POINT(start, db_box_face(whole, 0)) {
        const double *from[DB_MAX_WINDOW][DB_LANES];
        DbLaneSet mirrored = 0;
        for (int lane = 0; lane < DB_LANES; lane++)
            mirrored |= find_row(grid, &maps[lane], start, lane, from) ? db_lane_set(lane) : 0;
        vreal *row = window;
        for (int x = 0; x < whole.extent[0]; x++)
            if (grid->in_vectors)
                vcollect(grid->fields, from[x], vtake(&window, grid->fields));
            else
                vinterleave(grid->fields, from[x], vtake(&window, grid->fields));
        DB_EACH_LANE(lane, mirrored)
            mirror_row(grid, &maps[lane], start, lane, row);
    }
}

void db_gather_marks(const DbFineGrid *grid, const DbCorners *corners, DbBox box, int margin,
                     DbLaneSet *window) {
    for (int lane = 0; lane < corners->count; lane++) {
        Map map;
        make_map(grid, corners->first[lane], box, margin, &map);
        DB_EACH_POINT(at, map.box) {
            const size_t cell = origin_of(&map, at).cell;
            if (grid->marks[db_block_of(cell)] & db_lane_set_of(cell))
                window[db_box_index(map.box, at)] |= db_lane_set(lane);
        }
    }
}
