/* How a block reads its neighbours. Neighbouring cells of neighbouring lanes are mostly neighbours
 * in memory too, so a few shifted loads fetch them all. Every access of the DG step to another cell
 * goes through a link: the halo is just more blocks to link to. */
#ifndef DROPBENCH_GRID_LINKS_H
#define DROPBENCH_GRID_LINKS_H

#include "grid/mesh.h"

/* Lane l of `lanes` finds its neighbour in lane l + shift of `block`. */
typedef struct {
    uint32_t block;
    uint16_t lanes;
    int8_t shift;
    uint8_t mirrors; /* as from db_mesh_find */
} DbLink;

typedef struct {
    const DbLink *begin, *end;
} DbLinkRange;

typedef struct {
    int groups;    /* of links, for each block: one a side, then perhaps one for the corners */
    size_t *first; /* [block][group] */
    DbLink *links;
    DbLaneSet (*edge)[DB_SIDES]; /* [block]: the lanes on a boundary that is not periodic */
} DbLinks;

DbStatus db_links_init(DbLinks *links, const DbMesh *mesh, bool with_corners, DbError *error);
void db_links_free(DbLinks *links);

/* About what the links of a block take. */
size_t db_links_bytes_per_block(const DbMesh *mesh, bool with_corners);

static inline DbLinkRange db_links_across(const DbLinks *links, size_t block, int side) {
    const size_t *first = &links->first[block * (size_t)links->groups + (size_t)side];
    return (DbLinkRange){links->links + first[0], links->links + first[1]};
}

/* All 3^dim − 1 neighbours, if the links were made with corners. */
static inline DbLinkRange db_links_around(const DbLinks *links, size_t block) {
    const size_t *first = &links->first[block * (size_t)links->groups];
    return (DbLinkRange){links->links + first[0], links->links + first[links->groups]};
}

/* The vector that lies `link->shift` lanes on from `entry`. Only the link's lanes mean anything. */
DB_INLINE vreal db_link_load(const DbLink *link, const vreal *entry) {
    return vload_shifted(entry, link->shift);
}

/* The neighbours' `count` vectors, where block b keeps its own at by_block[b]. */
void db_links_fetch(DbLinkRange range, vreal *const *by_block, size_t count, vreal *out);

#endif
