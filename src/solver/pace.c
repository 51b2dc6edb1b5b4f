#include "solver/pace.h"

#include <math.h>
#include <stdlib.h>

/* The overdraft pays for waking the threads. Savings fade over about a thousand loops. */
static const double OVERDRAFT = 2e-3, KEPT = 0.999;

/* A try at sharing loses a time slice or two of the scheduler, so it is made ever more seldom. */
static const double ALONE_PER_LOSS = 4, GROWTH = 3, LONGEST_ALONE = 1;

bool db_pace_is_wanted(void) {
    return !getenv("OMP_WAIT_POLICY") && !getenv("GOMP_SPINCOUNT") && !getenv("KMP_BLOCKTIME");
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
