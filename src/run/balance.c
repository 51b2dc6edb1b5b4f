#include "run/balance.h"

#include <math.h>
#include <stdlib.h>

/* One thread makes a new schedule, in at most the time that it would take for a whole step. */
enum { FEWEST_STEPS_A_THREAD = 8 };
static const double FEWEST_SECONDS = 0.01, LEAST_GAIN = 1.03;

DbStatus db_balance_init(DbBalance *balance, size_t blocks, int threads, DbError *error) {
    const size_t count = (size_t)threads;
    *balance = (DbBalance){.threads = count,
                           .first = calloc(count + 1, sizeof(size_t)),
                           .seconds = calloc(count, sizeof(double))};
    if (!balance->first || !balance->seconds)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the threads");
    for (size_t k = 0; k <= count; k++)
        balance->first[k] = blocks * k / count;
    return DB_OK;
}

void db_balance_free(DbBalance *balance) {
    free(balance->first);
    free(balance->seconds);
}

/* Shares out in proportion to speed, and returns the time that the slowest would have taken. */
static double share_by_speed(DbBalance *balance, const double *speed, bool adopt) {
    const size_t threads = balance->threads, blocks = balance->first[threads];
    double total = 0, so_far = 0, longest = 0;
    for (size_t k = 0; k < threads; k++)
        total += speed[k];
    for (size_t k = 0, begin = 0; k < threads; k++) {
        so_far += speed[k];
        const double fair = round((double)blocks * so_far / total);
        const size_t end =
            (size_t)fmin(fmax(fair, (double)(begin + 1)), (double)(blocks - (threads - 1 - k)));
        longest = fmax(longest, (double)(end - begin) / speed[k]);
        if (adopt)
            balance->first[k] = begin;
        begin = end;
    }
    return longest;
}

bool db_balance_revise(DbBalance *balance) {
    double shortest = HUGE_VAL, longest = 0;
    for (size_t k = 0; k < balance->threads; k++) {
        shortest = fmin(shortest, balance->seconds[k]);
        longest = fmax(longest, balance->seconds[k]);
    }
    if (++balance->steps < FEWEST_STEPS_A_THREAD * balance->threads || longest < FEWEST_SECONDS ||
        !(shortest > 0))
        return false;

    double *speed = balance->seconds;
    for (size_t k = 0; k < balance->threads; k++)
        speed[k] = (double)(balance->first[k + 1] - balance->first[k]) / balance->seconds[k];
    const bool pays = longest > LEAST_GAIN * share_by_speed(balance, speed, false);
    if (pays)
        share_by_speed(balance, speed, true);
    for (size_t k = 0; k < balance->threads; k++)
        balance->seconds[k] = 0;
    balance->steps = 0;
    return pays;
}
