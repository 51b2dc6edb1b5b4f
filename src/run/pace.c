#include "run/pace.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

/* The overdraft pays for waking the threads. Savings fade over about a thousand loops. */
static const double OVERDRAFT = 2e-3, KEPT = 0.999;

/* A try at sharing loses a time slice or two of the scheduler, so it is made ever more seldom. */
static const double ALONE_PER_LOSS = 16, GROWTH = 4, LONGEST_ALONE = 1;

bool db_pace_is_wanted(void) {
    return !getenv("OMP_WAIT_POLICY") && !getenv("GOMP_SPINCOUNT") && !getenv("KMP_BLOCKTIME");
}

/* The processor's clock costs a system call, so it is read at most once in this time. */
static const double MARK_INTERVAL = 5e-4;

static double cpu_seconds(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

void db_pace_begin(DbPace *pace, double now) {
    if (now - pace->marked_at < MARK_INTERVAL)
        return;
    pace->marked_at = now;
    pace->cpu_at_mark = cpu_seconds();
}

double db_pace_worked(const DbPace *pace, double elapsed) {
    return elapsed < MARK_INTERVAL ? elapsed : fmin(elapsed, cpu_seconds() - pace->cpu_at_mark);
}

void db_pace_count(DbPace *pace, double now, double saved) {
    pace->saved = KEPT * pace->saved + saved;
    if (pace->saved >= -OVERDRAFT)
        return;
    const double loss = -pace->saved;
    const bool failed_again = now - loss < pace->alone_until + pace->alone_for;
    const double alone_for = fmin(
        fmax(ALONE_PER_LOSS * loss, failed_again ? GROWTH * pace->alone_for : 0), LONGEST_ALONE);
    *pace = (DbPace){.alone_for = alone_for, .alone_until = now + alone_for};
}
