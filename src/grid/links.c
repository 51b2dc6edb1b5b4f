#include "grid/links.h"

#include <stdlib.h>

/* The links of a block to the cells at one offset; returns how many. */
static size_t link_offset(const DbMesh *mesh, size_t block, const int offset[3], DbLink *links) {
    size_t count = 0;
    DB_EACH_LANE(lane, db_mesh_lanes(mesh, block)) {
        int at[3];
        unsigned mirrors;
        db_mesh_point(mesh, db_cell_at(block, lane), at);
        for (int axis = 0; axis < 3; axis++)
            at[axis] += offset[axis];
        const size_t cell = db_mesh_find(mesh, at, &mirrors);
        const DbLink link = {(uint32_t)db_block_of(cell), 0, (int8_t)(db_lane_of(cell) - lane),
                             (uint8_t)mirrors};
        size_t k = 0;
        while (k < count && (links[k].block != link.block || links[k].shift != link.shift ||
                             links[k].mirrors != link.mirrors))
            k++;
        if (k == count)
            links[count++] = link;
        links[k].lanes |= (uint16_t)db_lane_set(lane);
    }
    return count;
}

enum { MOST_IN_GROUP = 27 * DB_LANES };

static size_t link_group(const DbMesh *mesh, size_t block, int group, DbLink *links) {
    if (group < 2 * mesh->dim) {
        int offset[3] = {0};
        offset[group / 2] = group % 2 ? 1 : -1;
        return link_offset(mesh, block, offset, links);
    }
    size_t count = 0;
    DB_EACH_POINT(at, db_cube(mesh->dim, 3)) {
        const int offset[3] = {at[0] - 1, at[1] - (mesh->dim > 1), at[2] - (mesh->dim > 2)};
        if (abs(offset[0]) + abs(offset[1]) + abs(offset[2]) > 1)
            count += link_offset(mesh, block, offset, links + count);
    }
    return count;
}

static void find_edges(const DbMesh *mesh, DbLaneSet (*edge)[DB_SIDES]) {
    for (size_t cell = 0; cell < mesh->cells; cell++) {
        int at[3];
        db_mesh_point(mesh, cell, at);
        for (int side = 0; side < 2 * mesh->dim; side++)
            if (db_mesh_on_edge(mesh, at, side))
                edge[db_block_of(cell)][side] |= db_lane_set_of(cell);
    }
}

DbStatus db_links_init(DbLinks *links, const DbMesh *mesh, bool with_corners, DbError *error) {
    const size_t groups = 2 * (size_t)mesh->dim + with_corners, total = mesh->blocks * groups;
    *links = (DbLinks){.groups = (int)groups,
                       .first = calloc(total + 1, sizeof *links->first),
                       .edge = calloc(mesh->blocks, sizeof *links->edge)};
    if (links->first && links->edge) {
        DbLink trial[MOST_IN_GROUP];
        for (size_t k = 0; k < total; k++)
            links->first[k + 1] =
                links->first[k] + link_group(mesh, k / groups, (int)(k % groups), trial);
        links->links = calloc(links->first[total] + 1, sizeof *links->links);
    }
    if (!links->first || !links->edge || !links->links)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the mesh");
    for (size_t k = 0; k < total; k++)
        link_group(mesh, k / groups, (int)(k % groups), links->links + links->first[k]);
    find_edges(mesh, links->edge);
    return DB_OK;
}

void db_links_free(DbLinks *links) {
    free(links->first);
    free(links->links);
    free(links->edge);
}

size_t db_links_bytes_per_block(const DbMesh *mesh, bool with_corners) {
    const size_t sides = 2 * (size_t)mesh->dim;
    const size_t offsets = with_corners ? db_box_count(db_cube(mesh->dim, 3)) : sides;
    return 2 * offsets * sizeof(DbLink) + (sides + 1) * sizeof(size_t) +
           DB_SIDES * sizeof(DbLaneSet);
}

/* The first pass takes two links, which is mostly all that there are. */
void db_links_fetch(DbLinkRange range, vreal *const *by_block, size_t count, vreal *out) {
    DbLink so_far = *range.begin;
    const vreal *held = by_block[so_far.block];
    for (const DbLink *link = range.begin + (range.end - range.begin > 1); link < range.end;
         link++) {
        const DbLink from = *link;
        const vreal *entries = by_block[from.block];
        const vmask chosen = vmask_of(from.lanes);
        for (size_t k = 0; k < count; k++)
            out[k] =
                vselect(chosen, db_link_load(&from, entries + k), db_link_load(&so_far, held + k));
        held = out;
        so_far.shift = 0;
    }
}
