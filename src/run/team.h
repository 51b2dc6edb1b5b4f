/* The threads of a run, each with a work space. No task uses what another of its loop writes, and
 * sums over tasks are taken afterwards, in order: so results do not depend on the number of
 * threads. */
#ifndef DROPBENCH_RUN_TEAM_H
#define DROPBENCH_RUN_TEAM_H

#include "base/vreal.h"
#include "run/pace.h"

typedef struct {
    int threads;
    size_t work_each;
    vreal *work;
    DbPace *pace; /* or NULL */
} DbTeam;

typedef enum {
    DB_EQUAL_TASKS,  /* a thread keeps its share, and so its cache, from loop to loop */
    DB_UNEQUAL_TASKS /* handed out one by one */
} DbTaskKind;

typedef void DbTask(const void *context, size_t index, vreal *work);

/* Within a task, numbers below 1e-308 are zero: |b|² underflows far from an interface, and many
 * processors are slow on such numbers. */
void db_team_run(const DbTeam *team, DbTaskKind kind, size_t count, DbTask *task,
                 const void *context);

#endif
