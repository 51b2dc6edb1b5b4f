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

/* A block's traces may be kept for the whole step, in a place of its own. */
typedef struct {
    vreal *passing[DB_SIDES], *kept;
    unsigned steps; /* for which they are still to be kept */
} DbTracePlaces;

typedef struct {
    size_t length, sides;
    vreal *kept;           /* the halo's traces, and room for the others if they may be kept */
    vreal *passing;        /* all other items */
    size_t capacity;       /* of `passing`, in slots */
    vreal **of[DB_ITEMS];  /* [item][held block] */
    DbTracePlaces *places; /* [block], if traces may be kept */
} DbSlots;

/* `length` is that of a slot. The halo's traces are always kept. Kept traces lie in the order of
 * blocks and sides, and a block's high trace always lies after its low one. `slots` is all zero, or
 * was assigned for another schedule; a failure leaves that assignment in force. */
DbStatus db_slots_assign(DbSlots *slots, const DbMesh *mesh, const DbLinks *links,
                         const DbSchedule *schedule, size_t length, bool may_keep, DbError *error);
void db_slots_free(DbSlots *slots);

/* Chooses the place of a block's traces in a new step, and tells whether they will be kept. */
bool db_slots_place_traces(const DbSlots *slots, size_t block);

/* Keeps a block's traces, from now on and for some steps. Tells whether they are there already. */
bool db_slots_keep_traces(const DbSlots *slots, size_t block);

/* About what they take at most. */
double db_slots_bytes(const DbMesh *mesh, int threads, size_t length, bool may_keep);

#endif
