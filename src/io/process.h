/* Runs another program to its end. No shell sees its arguments, and its input is empty.
 *
 * Without a watch it is our own child, and gets the terminal's signals with us. With a watch, a
 * keeper process stands between us and it. The keeper adopts whatever the program orphans, even in
 * another session, so it can end all of that and count its CPU time. It does so too if we die. */
#ifndef DROPBENCH_IO_PROCESS_H
#define DROPBENCH_IO_PROCESS_H

#include "base/error.h"

#include <stdbool.h>

typedef struct {
    double timeout;                   /* in seconds of wall time */
    bool (*cancelled)(void *context); /* asked ten times a second */
    void *context;
} DbWatch;

typedef struct {
    const char *const *arguments; /* ends with NULL */
    const char *folder;           /* where it runs, or NULL */
    int output, errors;           /* descriptors of files, which unlike pipes never fill up */
    const DbWatch *watch;         /* or NULL */
} DbCommand;

typedef struct {
    enum { DB_EXITED, DB_KILLED, DB_TIMED_OUT, DB_CANCELLED, DB_NOT_STARTED, DB_NO_FOLDER } kind;
    int code;                         /* the exit status, the signal, or errno */
    double cpu_seconds, wall_seconds; /* with a watch only */
} DbEnding;

/* Fails only if the program cannot be started. */
DbStatus db_process_run(const DbCommand *command, DbEnding *ending, DbError *error);

#endif
