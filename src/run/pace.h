/* Whether threads pay at present. On a busy machine each loop waits for a thread that has no core,
 * and the others spin meanwhile. So we keep an account of the time that threads have saved, and
 * when it is overdrawn the first thread works alone for a while. No result depends on this. */
#ifndef DROPBENCH_RUN_PACE_H
#define DROPBENCH_RUN_PACE_H

#include <stdbool.h>

/* In seconds. It starts as zeros, and serves all the runs of a process, which may be short. */
typedef struct {
    double saved;
    double alone_for, alone_until;
    double marked_at, cpu_at_mark; /* a recent reading of the first thread's processor time */
} DbPace;

/* False if the environment tells OpenMP how to wait: then all loops use all threads. */
bool db_pace_is_wanted(void);

static inline bool db_pace_shares(const DbPace *pace, double now) {
    return now >= pace->alone_until;
}

/* The first thread calls these before and after its share of a loop. The second gives the time
 * that it worked, without that in which it had no core: our other threads may have had it. */
void db_pace_begin(DbPace *pace, double now);
double db_pace_worked(const DbPace *pace, double elapsed);

/* Counts a shared loop that ends now, and saved this much over one thread. */
void db_pace_count(DbPace *pace, double now, double saved);

#endif
