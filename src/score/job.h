/* Runs another program to its end or its time-out, and leaves none of its processes behind.
 *
 * A keeper process stands between us and the program. It adopts whatever the program orphans, even
 * in another session, so it can end all of that and count its CPU time. It does so too if we die.
 */
#ifndef DROPBENCH_SCORE_JOB_H
#define DROPBENCH_SCORE_JOB_H

#include "base/error.h"

#include <stdbool.h>

typedef struct {
    const char *const *arguments;     /* for execvp: no shell sees them */
    const char *folder;               /* where it runs */
    const char *log;                  /* gets its output and its errors; its input is empty */
    double timeout;                   /* in seconds of wall time */
    bool (*cancelled)(void *context); /* asked ten times a second */
    void *context;
} DbJob;

typedef struct {
    enum { DB_EXITED, DB_KILLED, DB_TIMED_OUT, DB_CANCELLED, DB_NOT_STARTED } kind;
    int code; /* the exit status, the signal, or errno */
    double cpu_seconds, wall_seconds;
} DbEnding;

/* Fails only if the program cannot be started. */
DbStatus db_job_run(const DbJob *job, DbEnding *ending, DbError *error);

#endif
