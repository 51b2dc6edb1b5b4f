/* Asks the cache for memory that is needed soon, a little at a time between computations. Asked for
 * all at once, it would stall the core as the loads themselves do. */
#ifndef DROPBENCH_BASE_FETCH_H
#define DROPBENCH_BASE_FETCH_H

#include "base/vreal.h"

enum { DB_PAGE = 4096, DB_FETCH_RANGES = 3 };

typedef struct {
    const char *start[DB_FETCH_RANGES];
    size_t bytes[DB_FETCH_RANGES], done[DB_FETCH_RANGES];
    int count;
} DbFetch;

static inline void db_fetch_add(DbFetch *fetch, const vreal *start, size_t length) {
    fetch->start[fetch->count] = (const char *)start;
    fetch->bytes[fetch->count++] = length * sizeof(vreal);
}

/* Asks for the next 1/`portions` of each range. `fetch` may be NULL. */
static inline void db_fetch_portion(DbFetch *fetch, unsigned portions) {
    for (int k = 0; fetch && k < fetch->count; k++) {
        size_t at = fetch->done[k];
        const size_t wanted = at + (unsigned)fetch->bytes[k] / portions;
        for (const size_t end = wanted < fetch->bytes[k] ? wanted : fetch->bytes[k]; at < end;
             at += DB_CACHE_LINE)
            __builtin_prefetch(fetch->start[k] + at, 0, 2);
        fetch->done[k] = at;
    }
}

/* Has the addresses of a range translated. The processor looks up several pages at once, whereas a
 * stream waits for each in turn. */
static inline void db_fetch_pages(const vreal *start, size_t length) {
    for (size_t k = 0; k < length; k += DB_PAGE / sizeof(vreal))
        __builtin_prefetch(start + k, 0, 2);
}

#endif
