#include "grid/mesh.h"

/* Subcells along an axis are counted in an int, and blocks in 32 bits. */
static const int MAX_CELLS_ALONG = 100000000;
static const double MAX_CELLS = 4e9;

static DbStatus check_axis(const DbMeshSettings *settings, int axis, DbError *error) {
    const char name = "xyz"[axis];
    const int cells = settings->cells[axis];
    const double lower = settings->lower[axis], upper = settings->upper[axis];
    if (cells < 1 || cells > MAX_CELLS_ALONG)
        return DB_FAIL(error, DB_BAD_INPUT, "cells along %c must be from 1 to %d, not %d", name,
                       MAX_CELLS_ALONG, cells);
    if (!(lower < upper && isnormal((upper - lower) / cells)))
        return DB_FAIL(error, DB_BAD_INPUT, "the domain cannot reach from %g to %g along %c", lower,
                       upper, name);
    const DbBoundaryKind *ends = &settings->boundary[2 * axis];
    if ((ends[0] == DB_PERIODIC) != (ends[1] == DB_PERIODIC))
        return DB_FAIL(error, DB_BAD_INPUT, "boundaries along %c: both or neither must be periodic",
                       name);
    return DB_OK;
}

static int layer_count(const DbMesh *mesh) {
    return mesh->box.extent[mesh->dim - 1];
}

static size_t blocks_for(size_t cells) {
    return (cells + DB_LANES - 1) / DB_LANES;
}

DbSlab db_mesh_slab(const DbMesh *mesh, int rank) {
    const int64_t layers = layer_count(mesh);
    const int first = (int)(layers * rank / mesh->ranks.count);
    return (DbSlab){first, (int)(layers * (rank + 1) / mesh->ranks.count) - first};
}

int db_mesh_owner(const DbMesh *mesh, int layer) {
    return (int)(((int64_t)mesh->ranks.count * (layer + 1) - 1) / layer_count(mesh));
}

static DbStatus share_out(DbMesh *mesh, DbRanks ranks, DbError *error) {
    mesh->ranks = ranks.count > 1 ? ranks : (DbRanks){.count = 1};
    if (mesh->ranks.count > layer_count(mesh))
        return DB_FAIL(error, DB_BAD_INPUT, "%d layers of cells cannot be shared by %d ranks",
                       layer_count(mesh), mesh->ranks.count);
    mesh->slab = db_mesh_slab(mesh, mesh->ranks.rank);
    mesh->layer_cells = db_box_stride(mesh->box, mesh->dim - 1);
    mesh->cells = mesh->layer_cells * (size_t)mesh->slab.layers;
    mesh->blocks = mesh->held_blocks = blocks_for(mesh->cells);
    return DB_OK;
}

DbStatus db_mesh_init(DbMesh *mesh, const DbMeshSettings *settings, DbError *error) {
    if (settings->dim < 1 || settings->dim > 3)
        return DB_FAIL(error, DB_BAD_INPUT, "dim must be 1, 2 or 3, not %d", settings->dim);
    *mesh = (DbMesh){.dim = settings->dim,
                     .box = {{1, 1, 1}},
                     .cell_size = {1, 1, 1},
                     .cell_volume = 1,
                     .finest = HUGE_VAL};
    double cells = 1;
    for (int axis = 0; axis < mesh->dim; axis++) {
        DB_TRY(check_axis(settings, axis, error));
        const double length = settings->upper[axis] - settings->lower[axis];
        mesh->box.extent[axis] = settings->cells[axis];
        mesh->lower[axis] = settings->lower[axis];
        mesh->upper[axis] = settings->upper[axis];
        mesh->cell_size[axis] = length / settings->cells[axis];
        mesh->cell_volume *= mesh->cell_size[axis];
        mesh->finest = fmin(mesh->finest, mesh->cell_size[axis]);
        mesh->longest_side = fmax(mesh->longest_side, length);
        for (int side = 2 * axis; side < 2 * axis + 2; side++)
            mesh->boundary[side] = settings->boundary[side];
        cells *= settings->cells[axis];
    }
    if (cells > MAX_CELLS)
        return DB_FAIL(error, DB_BAD_INPUT, "cells: %.3g in all, and the limit is %.0e", cells,
                       MAX_CELLS);
    return share_out(mesh, settings->ranks, error);
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* On a periodic mesh a layer may be near both ends of the slab. It is held once, as one above. */
void db_mesh_add_halo(DbMesh *mesh, int depth) {
    const int others = layer_count(mesh) - mesh->slab.layers;
    const bool periodic = mesh->boundary[2 * mesh->dim - 1] == DB_PERIODIC;
    mesh->halo_depth = depth;
    mesh->halo_above = smaller(depth, periodic ? others : others - mesh->slab.first);
    mesh->halo_below = smaller(depth, periodic ? others - mesh->halo_above : mesh->slab.first);
    mesh->held_blocks = mesh->blocks + (size_t)(mesh->halo_above + mesh->halo_below) *
                                           blocks_for(mesh->layer_cells);
}

/* Counted upwards from the slab and around the mesh, the halo above comes first and that below
 * last. */
size_t db_mesh_layer_start(const DbMesh *mesh, int layer) {
    const int layers = layer_count(mesh);
    const int up = layer - mesh->slab.first + (layer < mesh->slab.first ? layers : 0);
    if (up < mesh->slab.layers)
        return (size_t)up * mesh->layer_cells;
    const int above = up - mesh->slab.layers, below = layers - 1 - up;
    if (above >= mesh->halo_above && below >= mesh->halo_below)
        return DB_NOT_HELD;
    const int place = above < mesh->halo_above ? above : mesh->halo_above + below;
    return db_cell_at(mesh->blocks + (size_t)place * blocks_for(mesh->layer_cells), 0);
}

void db_mesh_point(const DbMesh *mesh, size_t cell, int at[3]) {
    const int axis = mesh->dim - 1, layers = layer_count(mesh);
    if (db_mesh_owns(mesh, cell)) {
        db_box_point(mesh->box, cell, at);
        at[axis] += mesh->slab.first;
        return;
    }
    const size_t in_halo = cell - db_cell_at(mesh->blocks, 0);
    const size_t each = db_cell_at(blocks_for(mesh->layer_cells), 0);
    const int place = (int)(in_halo / each);
    const int up = place < mesh->halo_above ? mesh->slab.layers + place
                                            : layers - 1 - (place - mesh->halo_above);
    db_box_point(mesh->box, in_halo % each, at);
    at[axis] = (mesh->slab.first + up) % layers;
}

size_t db_mesh_cell(const DbMesh *mesh, const int at[3]) {
    const size_t start = db_mesh_layer_start(mesh, at[mesh->dim - 1]);
    return start == DB_NOT_HELD ? start : start + db_box_face_index(mesh->box, mesh->dim - 1, at);
}

DbLaneSet db_mesh_lanes(const DbMesh *mesh, size_t block) {
    const size_t left = mesh->cells - block * DB_LANES;
    return left >= DB_LANES ? DB_ALL_LANES : db_lane_set((int)left) - 1;
}

void db_mesh_position(const DbMesh *mesh, size_t cell, const double xi[3], double x[3]) {
    int at[3];
    db_mesh_point(mesh, cell, at);
    for (int axis = 0; axis < 3; axis++)
        x[axis] = axis < mesh->dim
                      ? mesh->lower[axis] + (at[axis] + xi[axis]) * mesh->cell_size[axis]
                      : 0;
}

bool db_mesh_on_edge(const DbMesh *mesh, const int at[3], int side) {
    const int axis = side / 2, last = side % 2 ? mesh->box.extent[axis] - 1 : 0;
    return mesh->boundary[side] != DB_PERIODIC && at[axis] == last;
}

DbImage db_mesh_image(const DbMesh *mesh, int axis, int parts, int index) {
    const int count = mesh->box.extent[axis] * parts;
    DbImage image = {index, false, -1};
    while (image.index < 0 || image.index >= count) { /* a thin mesh may be crossed many times */
        const bool high = image.index >= count;
        const DbBoundaryKind kind = mesh->boundary[2 * axis + high];
        if (kind == DB_PERIODIC) {
            image.index += high ? -count : count;
        } else if (kind == DB_WALL) {
            image.index = (high ? count - (image.index - count) : -image.index) - 1;
            image.mirrored = !image.mirrored;
        } else {
            image.index = high ? count - 1 : 0;
            image.ambient = db_has_ambient(kind) ? 2 * axis + high : -1;
        }
    }
    return image;
}

size_t db_mesh_find(const DbMesh *mesh, const int at[3], unsigned *mirrors) {
    int within[3] = {0};
    unsigned seen = 0;
    for (int axis = 0; axis < mesh->dim; axis++) {
        const DbImage image = db_mesh_image(mesh, axis, 1, at[axis]);
        within[axis] = image.index;
        seen |= (unsigned)image.mirrored << axis;
    }
    if (mirrors)
        *mirrors = seen;
    return db_mesh_cell(mesh, within);
}

size_t db_mesh_beside(const DbMesh *mesh, const int at[3], int side) {
    int beside[3] = {at[0], at[1], at[2]};
    beside[side / 2] += side % 2 ? 1 : -1;
    return db_mesh_find(mesh, beside, NULL);
}
