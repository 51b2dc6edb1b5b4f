/* Advances the subcells of up to DB_LANES troubled cells. If they would leave half the lanes empty,
 * each is cut across the last axis into strips, one to a lane. Patches agree to the bit where they
 * meet, so the cutting changes nothing but the time taken. */
#ifndef DROPBENCH_LIMITER_STRIPS_H
#define DROPBENCH_LIMITER_STRIPS_H

#include "run/run.h"

/* Derives the patches of strips from that of a whole cell. */
void db_strips_init(DbLimiter *limiter);
size_t db_strips_work(const DbLimiter *limiter);

/* The whole cells' patch, with cell k in lane k. It lies in `work`. */
DbPatch db_strips_advance(const DbStep *step, const size_t *cells, size_t count, vreal *work);

#endif
