/* The order in which each thread predicts and corrects its blocks, chosen so that a step passes
 * over memory once.
 *
 * A thread predicts its blocks in order, and corrects each as soon as its neighbours
 * are predicted, while their traces are in the cache. Blocks with a neighbour on another thread or
 * rank are late: they wait until all have predicted. */
#ifndef DROPBENCH_SOLVER_SCHEDULE_H
#define DROPBENCH_SOLVER_SCHEDULE_H

#include "grid/links.h"

typedef struct {
    uint32_t block;
    uint64_t time; /* 2b to predict block b, and 2b + 1 for a correction that waits for it */
} DbMove;

static inline bool db_move_corrects(const DbMove *move) {
    return move->time % 2 == 1;
}

typedef struct {
    const DbMove *begin, *late, *end;
} DbShare;

typedef struct {
    DbMove *moves;
    DbShare *shares; /* [thread] */
    uint32_t *slot;  /* [held block]: where it keeps its traces */
    size_t slots;
} DbSchedule;

/* Unless traces are kept for the whole step, a slot is used again as soon as none needs it. */
DbStatus db_schedule_init(DbSchedule *schedule, const DbMesh *mesh, const DbLinks *links,
                          int threads, bool keep_traces, DbError *error);
void db_schedule_free(DbSchedule *schedule);

#endif
