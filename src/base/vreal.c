#include "base/vreal.h"

#include <stdlib.h>

enum { MARGIN = DB_CACHE_LINE / sizeof(vreal) > 1 ? DB_CACHE_LINE / sizeof(vreal) : 1 };

vreal *db_vreals_new(size_t count) {
    const size_t padded = (count / MARGIN + 3) * MARGIN;
    vreal *vectors = aligned_alloc(MARGIN * sizeof(vreal), padded * sizeof(vreal));
    if (!vectors)
        return NULL;
    vclear(padded, vectors);
    return vectors + MARGIN;
}

void db_vreals_free(vreal *vectors) {
    if (vectors)
        free(vectors - MARGIN);
}
