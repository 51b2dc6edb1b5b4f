/* What the limiter keeps for a block near trouble. Sites are taken from a pool and given back, so
 * that memory follows the number of troubled cells and not the size of the mesh. */
#ifndef DROPBENCH_RUN_SITES_H
#define DROPBENCH_RUN_SITES_H

#include "base/box.h"
#include "base/error.h"
#include "base/vreal.h"

#include <stdbool.h>

/* What troubled neighbours send to a block: the borders of their patches, at its face points. */
typedef struct {
    DbLaneSet lanes[DB_SIDES];
    vreal *borders; /* [side] */
} DbInbox;

typedef struct DbSite {
    DbLaneSet was_troubled, projected; /* whose `averages` are the state, or come from it */
    DbLaneSet troubled, queued;
    bool changed, amended;
    /* [lane][subcell][field]: few lanes are in use, and the others should not fill the cache. */
    double *averages, *next;
    vreal *candidate;                   /* as it was before it was amended */
    vreal *polynomial, *speed, *inflow; /* of the troubled lanes */
    DbInbox inbox;
    vreal *memory;
    struct DbSite *next_spare;
} DbSite;

typedef struct {
    size_t length, subcell_length, inbox_length, fields;
    DbSite **of;                  /* [block], mostly NULL */
    size_t *in_use, in_use_count; /* blocks */
    DbSite *spare;
} DbSites;

/* Sets sites->of[block], unless it is set. */
DbStatus db_sites_open(DbSites *sites, size_t block, DbError *error);

/* Ends a step: troubled cells keep their new averages, and sites without one return to the pool.
 * Returns the number of troubled cells. */
size_t db_sites_accept(DbSites *sites);

void db_sites_free(DbSites *sites);

#endif
