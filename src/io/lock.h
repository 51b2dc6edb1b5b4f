/* A lock for a file system that has none. It is the folder FILE.lock, whose one entry names the
 * owner. Renaming a full folder succeeds only if the new name is free or empty, so one process
 * wins; and a dead owner is removed by its own name, so that no living one is removed with it. */
#ifndef DROPBENCH_IO_LOCK_H
#define DROPBENCH_IO_LOCK_H

#include <limits.h>
#include <stdbool.h>

/* Whether this errno, from fcntl or flock, says that the file system has no locks. */
bool db_means_no_locks(int code);

typedef struct {
    char entry[PATH_MAX]; /* empty unless there is something to release */
} DbLock;

/* Returns 0, or EAGAIN if another process has the lock, or another errno. A process may take it
 * again while it has it. An owner on another machine counts as dead after five minutes. */
int db_lock_try(DbLock *lock, const char *file);

/* Whether another machine has taken us for dead. */
bool db_lock_is_lost(const DbLock *lock);

void db_lock_release(DbLock *lock);

#endif
