/* What the moves of a step hand to each other, and where it is kept. Each item has a slot, which
 * is used again once its last reader is done, so that it is likely to be in the cache. */
#ifndef DROPBENCH_RUN_SLOTS_H
#define DROPBENCH_RUN_SLOTS_H

#include "run/schedule.h"

/* The items of a block. */
enum {
    DB_TRACE_ON,                      /* + side */
    DB_FLUCTUATIONS_ALONG = DB_SIDES, /* + axis: into the block, from its low and its high face */
    DB_POSTED_ALONG = DB_SIDES + 3,   /* + axis: from its low face, into the neighbours there */
    DB_ITEMS = DB_SIDES + 6
};

typedef struct {
    vreal *kept;          /* traces that stay for the whole step, whatever the schedule */
    vreal *passing;       /* all other items */
    size_t capacity;      /* of `passing`, in slots */
    vreal **of[DB_ITEMS]; /* [item][held block] */
} DbSlots;

/* `length` is that of a slot. The halo's traces are always kept. Kept traces lie in the order of
 * blocks and sides, and a block's high trace always lies after its low one. `slots` is all zero, or
 * was assigned for another schedule; a failure leaves that assignment in force. */
DbStatus db_slots_assign(DbSlots *slots, const DbMesh *mesh, const DbLinks *links,
                         const DbSchedule *schedule, size_t length, bool keep_traces,
                         DbError *error);
void db_slots_free(DbSlots *slots);

/* About what they take. */
double db_slots_bytes(const DbMesh *mesh, int threads, size_t length, bool keep_traces);

#endif
