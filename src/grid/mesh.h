/* A Cartesian mesh, its boundaries, and one rank's share of it.
 *
 * The mesh is cut across its last axis into layers, and each rank owns a slab of them. It numbers
 * its cells from 0 with x running fastest, and DB_LANES consecutive ones form a block: cell c is
 * lane c % DB_LANES of block c / DB_LANES. The halo, copies of the layers near the slab, follows in
 * blocks of its own. Coordinates are always those of the whole mesh. */
#ifndef DROPBENCH_GRID_MESH_H
#define DROPBENCH_GRID_MESH_H

#include "base/box.h"
#include "base/ranks.h"
#include "base/vreal.h"

#include <stdbool.h>

typedef enum { DB_PERIODIC, DB_OUTFLOW, DB_WALL, DB_PRESCRIBED, DB_FAR_FIELD } DbBoundaryKind;

static inline bool db_has_ambient(DbBoundaryKind kind) {
    return kind == DB_PRESCRIBED || kind == DB_FAR_FIELD;
}

typedef struct {
    int dim, cells[3];
    double lower[3], upper[3];
    DbBoundaryKind boundary[DB_SIDES];
    DbRanks ranks; /* all zero for a process on its own */
} DbMeshSettings;

typedef struct {
    int first, layers;
} DbSlab;

typedef struct {
    int dim;
    DbBox box;
    double lower[3], upper[3];
    double cell_size[3], cell_volume, finest, longest_side;
    DbBoundaryKind boundary[DB_SIDES];

    DbRanks ranks;
    DbSlab slab;
    size_t layer_cells;
    size_t cells, blocks;                   /* of the slab */
    int halo_depth, halo_above, halo_below; /* layers wanted, and those that there are to hold */
    size_t held_blocks;                     /* of the slab and the halo */
} DbMesh;

/* Makes a mesh with no halo. */
DbStatus db_mesh_init(DbMesh *mesh, const DbMeshSettings *settings, DbError *error);
void db_mesh_add_halo(DbMesh *mesh, int depth);

DbSlab db_mesh_slab(const DbMesh *mesh, int rank);
int db_mesh_owner(const DbMesh *mesh, int layer);

#define DB_NOT_HELD SIZE_MAX

/* The first cell of a layer, or DB_NOT_HELD. */
size_t db_mesh_layer_start(const DbMesh *mesh, int layer);

/* The coordinates of a cell, and the cell at coordinates within the mesh, or DB_NOT_HELD. */
void db_mesh_point(const DbMesh *mesh, size_t cell, int at[3]);
size_t db_mesh_cell(const DbMesh *mesh, const int at[3]);

static inline bool db_mesh_owns(const DbMesh *mesh, size_t cell) {
    return cell < mesh->cells;
}

static inline size_t db_block_of(size_t cell) {
    return cell / DB_LANES;
}

static inline int db_lane_of(size_t cell) {
    return (int)(cell % DB_LANES);
}

static inline DbLaneSet db_lane_set_of(size_t cell) {
    return db_lane_set(db_lane_of(cell));
}

static inline size_t db_cell_at(size_t block, int lane) {
    return block * DB_LANES + (size_t)lane;
}

/* The lanes of a block of the slab that hold a cell: all, except in the last. */
DbLaneSet db_mesh_lanes(const DbMesh *mesh, size_t block);

/* The position of the point ξ ∈ [0, 1]^dim of a cell. */
void db_mesh_position(const DbMesh *mesh, size_t cell, const double xi[3], double x[3]);

/* Whether the cell at these coordinates has that side on a boundary that is not periodic. */
bool db_mesh_on_edge(const DbMesh *mesh, const int at[3], int side);

/* Where a place along an axis takes its data from, if each cell is cut in `parts`. */
typedef struct {
    int index;     /* within the mesh */
    bool mirrored; /* by a wall */
    int ambient;   /* the side with an ambient state that it lies beyond, or −1 */
} DbImage;

DbImage db_mesh_image(const DbMesh *mesh, int axis, int parts, int index);

/* The cell that stands at these coordinates, which may lie outside. `mirrors`, if given, receives a
 * bit for each axis along which it is seen in a wall. */
size_t db_mesh_find(const DbMesh *mesh, const int at[3], unsigned *mirrors);

/* The cell beyond a side. At an edge that is the cell itself. */
size_t db_mesh_beside(const DbMesh *mesh, const int at[3], int side);

#endif
