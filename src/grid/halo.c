#include "grid/halo.h"

#include <stdlib.h>

/* Lists what `receiver` needs from beyond one end of its slab, as far as it concerns this rank. The
 * two ranks of a parcel come to it in the same order. */
static void list_parcels(DbHalo *halo, int receiver, bool above) {
    const DbMesh *mesh = halo->mesh;
    const DbSlab slab = db_mesh_slab(mesh, receiver);
    const int axis = mesh->dim - 1, layers = mesh->box.extent[axis];
    for (int distance = 0; distance < mesh->halo_depth; distance++) {
        const int beyond = above ? slab.first + slab.layers + distance : slab.first - 1 - distance;
        if (mesh->boundary[2 * axis] != DB_PERIODIC && (beyond < 0 || beyond >= layers))
            break;
        const int layer = db_mesh_image(mesh, axis, 1, beyond).index;
        const int owner = db_mesh_owner(mesh, layer);
        const bool incoming = receiver == mesh->ranks.rank;
        if (owner != receiver && (incoming || owner == mesh->ranks.rank))
            halo->parcels[halo->count++] =
                (DbParcel){.peer = incoming ? owner : receiver,
                           .side = 2 * axis + !above,
                           .distance = distance,
                           .incoming = incoming,
                           .first_cell = db_mesh_layer_start(mesh, layer)};
    }
}

DbStatus db_halo_init(DbHalo *halo, const DbMesh *mesh, size_t most_each, DbError *error) {
    *halo = (DbHalo){.mesh = mesh, .capacity = mesh->layer_cells * most_each};
    /* For each side and distance a rank receives one layer, and sends two at most: no slab is more
     * than twice as thick as another. */
    if (6 * mesh->halo_depth > DB_MOST_MESSAGES)
        return DB_FAIL(error, DB_BAD_INPUT, "a halo cannot be %d cells deep", mesh->halo_depth);
    for (int receiver = 0; receiver < mesh->ranks.count; receiver++) {
        list_parcels(halo, receiver, false);
        list_parcels(halo, receiver, true);
    }
    if (halo->count > 0 && halo->capacity * sizeof(double) > DB_MOST_MESSAGE_BYTES)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "cells: a layer of %zu is more than one message between ranks can hold",
                       mesh->layer_cells);
    for (size_t k = 0; k < halo->count; k++) {
        halo->parcels[k].buffer = malloc(halo->capacity * sizeof(double));
        if (!halo->parcels[k].buffer)
            return DB_FAIL(error, DB_NO_MEMORY, "no memory for the halo");
    }
    return DB_OK;
}

void db_halo_free(DbHalo *halo) {
    for (size_t k = 0; k < halo->count; k++)
        free(halo->parcels[k].buffer);
}

static DbMessage prepare_message(DbHalo *halo, const DbParcel *parcel, const DbCargo *cargo,
                                 const void *context) {
    size_t length = halo->capacity;
    if (!parcel->incoming) {
        double *cursor = parcel->buffer;
        for (size_t k = 0; k < halo->mesh->layer_cells; k++)
            cargo->pack(context, parcel->first_cell + k, parcel->side, &cursor);
        length = (size_t)(cursor - parcel->buffer);
        halo->bytes_sent += (int64_t)(length * sizeof(double));
    }
    return (DbMessage){parcel->peer, parcel->incoming, parcel->buffer, length * sizeof(double)};
}

DbStatus db_halo_exchange(DbHalo *halo, const DbCargo *cargo, void *context, DbError *error) {
    const DbRanks *ranks = &halo->mesh->ranks;
    const DbParcel *end = halo->parcels + halo->count;
    DbMessage messages[DB_MOST_MESSAGES];
    size_t count = 0;
    for (const DbParcel *parcel = halo->parcels; parcel < end; parcel++)
        if (parcel->distance < cargo->depth)
            messages[count++] = prepare_message(halo, parcel, cargo, context);
    if (count > 0)
        ranks->transport->exchange(ranks->group, messages, count);

    for (const DbParcel *parcel = halo->parcels; parcel < end; parcel++) {
        const double *cursor = parcel->buffer;
        if (parcel->incoming && parcel->distance < cargo->depth)
            for (size_t k = 0; k < halo->mesh->layer_cells; k++)
                DB_TRY(
                    cargo->unpack(context, parcel->first_cell + k, parcel->side, &cursor, error));
    }
    return DB_OK;
}

void db_pack_lane(size_t count, const vreal *from, size_t cell, double **cursor) {
    for (size_t k = 0; k < count; k++)
        (*cursor)[k] = from[k][db_lane_of(cell)];
    *cursor += count;
}

void db_unpack_lane(size_t count, const double **cursor, vreal *to, size_t cell) {
    for (size_t k = 0; k < count; k++)
        vset_lane(&to[k], db_lane_of(cell), (*cursor)[k]);
    *cursor += count;
}
