#include "grid/gather.h"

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

static void gather_row(const DbFineGrid *grid, const Map *map, const int start[3], int lane,
                       vreal *row) {
    const size_t fields = grid->fields;
    for (int at[3] = {0, start[1], start[2]}; at[0] < map->box.extent[0]; at[0]++) {
        const Origin origin = origin_of(map, at);
        vreal *state = vtake(&row, fields);
        vcopy_lane(fields, grid->averages[db_block_of(origin.cell)] + origin.subcell * fields,
                   db_lane_of(origin.cell), state, lane);
        if (origin.mirror)
            for (size_t f = 0; f < fields; f++)
                state[f][lane] *= grid->ghosts->parity[origin.mirror][f];
    }
}

/* Row by row, so that a row stays in the cache until it has all its lanes. */
void db_gather_averages(const DbFineGrid *grid, const DbCorners *corners, DbBox box, int margin,
                        vreal *window) {
    const DbBox whole = db_box_grown(box, grid->mesh->dim, margin);
    Map maps[DB_LANES];
    for (int lane = 0; lane < corners->count; lane++)
        make_map(grid, corners->first[lane], box, margin, &maps[lane]);
    DB_EACH_POINT(start, db_box_face(whole, 0)) {
        vreal *row = vtake(&window, (size_t)whole.extent[0] * grid->fields);
        for (int lane = 0; lane < corners->count; lane++)
            gather_row(grid, &maps[lane], start, lane, row);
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
