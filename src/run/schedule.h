/* The order of the moves that make a DG step, chosen so that it passes over memory once.
 *
 * A thread predicts its blocks in order, and makes every other move as soon as its inputs exist,
 * while they are in the cache. A move that needs another thread's or rank's traces is late: it
 * waits until all have predicted. */
#ifndef DROPBENCH_RUN_SCHEDULE_H
#define DROPBENCH_RUN_SCHEDULE_H

#include "grid/links.h"
#include "run/balance.h"

typedef enum {
    DB_PREDICT,
    DB_SOLVE,         /* the Riemann problems on the low faces normal to an axis */
    DB_LIFT_POSTED,   /* both faces' fluctuations; the neighbours have solved the high ones */
    DB_SOLVE_AND_LIFT /* solves the high ones too: at an edge, or beside another thread or rank */
} DbMoveKind;

typedef struct {
    uint32_t block;
    uint32_t awaited; /* the last prediction that it needs */
    uint8_t kind, axis;
} DbMove;

typedef struct {
    const DbMove *begin, *late, *end;
} DbShare;

typedef struct {
    DbMove *moves;
    DbShare *shares; /* [thread] */
    size_t threads;
} DbSchedule;

static inline size_t db_moves_per_block(const DbMesh *mesh) {
    return 1 + 2 * (size_t)mesh->dim;
}

DbStatus db_schedule_init(DbSchedule *schedule, const DbMesh *mesh, const DbLinks *links,
                          const DbBalance *balance, DbError *error);
void db_schedule_free(DbSchedule *schedule);

#endif
