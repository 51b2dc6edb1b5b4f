#include "run/sites.h"

#include <stdlib.h>

static DbSite *new_site(const DbSites *sites) {
    DbSite *site = calloc(1, sizeof *site);
    vreal *memory = db_vreals_new(2 * (sites->length + sites->subcell_length) +
                                  sites->inbox_length + sites->fields + 1);
    if (!site || !memory) {
        free(site);
        db_vreals_free(memory);
        return NULL;
    }
    site->memory = memory;
    site->averages = (double *)vtake(&memory, sites->subcell_length);
    site->next = (double *)vtake(&memory, sites->subcell_length);
    site->candidate = vtake(&memory, sites->length);
    site->polynomial = vtake(&memory, sites->length);
    site->inbox.borders = vtake(&memory, sites->inbox_length);
    site->inflow = vtake(&memory, sites->fields);
    site->speed = memory;
    return site;
}

DbStatus db_sites_open(DbSites *sites, size_t block, DbError *error) {
    if (sites->of[block])
        return DB_OK;
    DbSite *site = sites->spare ? sites->spare : new_site(sites);
    if (!site)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the subcells of troubled cells");
    sites->spare = site->next_spare;
    site->next_spare = NULL;
    sites->of[block] = site;
    sites->in_use[sites->in_use_count++] = block;
    return DB_OK;
}

static void release(DbSites *sites, size_t block) {
    sites->of[block]->next_spare = sites->spare;
    sites->spare = sites->of[block];
    sites->of[block] = NULL;
}

size_t db_sites_accept(DbSites *sites) {
    size_t troubled = 0, kept = 0;
    for (size_t k = 0; k < sites->in_use_count; k++) {
        const size_t block = sites->in_use[k];
        DbSite *site = sites->of[block];
        double *old = site->averages;
        site->averages = site->next;
        site->next = old;
        site->was_troubled = site->troubled;
        site->troubled = site->projected = 0;
        site->amended = false;
        memset(site->inbox.lanes, 0, sizeof site->inbox.lanes);
        troubled += (size_t)__builtin_popcount(site->was_troubled);
        if (site->was_troubled)
            sites->in_use[kept++] = block;
        else
            release(sites, block);
    }
    sites->in_use_count = kept;
    return troubled;
}

void db_sites_free(DbSites *sites) {
    for (size_t k = 0; k < sites->in_use_count; k++)
        release(sites, sites->in_use[k]);
    while (sites->spare) {
        DbSite *site = sites->spare;
        sites->spare = site->next_spare;
        db_vreals_free(site->memory);
        free(site);
    }
    free((void *)sites->of);
    free(sites->in_use);
}
