/* A Cartesian mesh and its boundaries. Cells are numbered with x running fastest, and DB_LANES
 * consecutive ones form a block: cell c is lane c % DB_LANES of block c / DB_LANES. */
#ifndef DROPBENCH_GRID_MESH_H
#define DROPBENCH_GRID_MESH_H

#include "base/box.h"
#include "base/error.h"
#include "base/vreal.h"

#include <stdbool.h>

typedef enum { DB_PERIODIC, DB_OUTFLOW, DB_WALL, DB_PRESCRIBED } DbBoundaryKind;

typedef struct {
    int dim, cells[3];
    double lower[3], upper[3];
    DbBoundaryKind boundary[DB_SIDES];
} DbMeshSettings;

typedef struct {
    int dim;
    DbBox box;
    size_t cells, blocks;
    double lower[3], upper[3];
    double cell_size[3], cell_volume, finest, longest_side;
    DbBoundaryKind boundary[DB_SIDES];
} DbMesh;

DbStatus db_mesh_init(DbMesh *mesh, const DbMeshSettings *settings, DbError *error);

static inline size_t db_block_of(size_t cell) {
    return cell / DB_LANES;
}

static inline int db_lane_of(size_t cell) {
    return (int)(cell % DB_LANES);
}

static inline size_t db_cell_at(size_t block, int lane) {
    return block * DB_LANES + (size_t)lane;
}

/* The lanes that hold a cell: all, except in the last block. */
DbLaneSet db_mesh_lanes(const DbMesh *mesh, size_t block);

/* The position of the point ξ ∈ [0, 1]^dim of a cell. */
void db_mesh_position(const DbMesh *mesh, size_t cell, const double xi[3], double x[3]);

/* Whether the cell at these coordinates has that side on a boundary that is not periodic. */
bool db_mesh_on_edge(const DbMesh *mesh, const int at[3], int side);

/* Where a place along an axis takes its data from, if each cell is cut in `parts`. */
typedef struct {
    int index;      /* within the mesh */
    bool mirrored;  /* by a wall */
    int prescribed; /* the side whose state holds there instead, or −1 */
} DbImage;

DbImage db_mesh_image(const DbMesh *mesh, int axis, int parts, int index);

/* The cell that stands at these coordinates, which may lie outside. `mirrors`, if given, receives a
 * bit for each axis along which it is seen in a wall. */
size_t db_mesh_find(const DbMesh *mesh, const int at[3], unsigned *mirrors);

/* The cell beyond a side. At an edge that is the cell itself. */
size_t db_mesh_beside(const DbMesh *mesh, const int at[3], int side);

#endif
