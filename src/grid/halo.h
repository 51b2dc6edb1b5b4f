/* Fills a rank's halo with what the owners of its cells have to say of them. */
#ifndef DROPBENCH_GRID_HALO_H
#define DROPBENCH_GRID_HALO_H

#include "grid/mesh.h"

/* One layer on its way from its owner to a rank that lies beyond its `side`. */
typedef struct {
    int peer, side;
    int distance; /* layers between it and that rank's slab */
    bool incoming;
    size_t first_cell;
    double *buffer;
} DbParcel;

typedef struct {
    const DbMesh *mesh;
    size_t capacity; /* of each buffer */
    size_t count;
    DbParcel parcels[DB_MOST_MESSAGES];
    int64_t bytes_sent;
} DbHalo;

/* `most_each` is the most numbers that will be sent for a cell. */
DbStatus db_halo_init(DbHalo *halo, const DbMesh *mesh, size_t most_each, DbError *error);
void db_halo_free(DbHalo *halo);

/* One kind of data. Both functions move *cursor on, by the same amount for the same cell. */
typedef struct {
    int depth; /* in layers */
    void (*pack)(const void *context, size_t cell, int side, double **cursor);
    DbStatus (*unpack)(void *context, size_t cell, int side, const double **cursor, DbError *error);
} DbCargo;

/* All ranks call it together. It fails only where `unpack` does, and there alone. */
DbStatus db_halo_exchange(DbHalo *halo, const DbCargo *cargo, void *context, DbError *error);

/* Between one cell's lane of some vectors and a buffer. */
void db_pack_lane(size_t count, const vreal *from, size_t cell, double **cursor);
void db_unpack_lane(size_t count, const double **cursor, vreal *to, size_t cell);

#endif
