/* The threads' shares of the blocks, on made-up timings. */
#include "run/balance.h"

#include "support/numbers.h"

enum { MOST_THREADS = 3 };

/* Runs steps in which a block takes each thread the given time. Returns the number of changes. */
static int run(DbBalance *balance, const double seconds_each[MOST_THREADS], int steps) {
    int changes = 0;
    for (int step = 0; step < steps; step++) {
        for (size_t k = 0; k < balance->threads && k < MOST_THREADS; k++)
            balance->seconds[k] +=
                seconds_each[k] * (double)(balance->first[k + 1] - balance->first[k]);
        changes += db_balance_revise(balance);
    }
    return changes;
}

static DbBalance balance_of(size_t blocks, int threads) {
    DbBalance balance;
    DbError error;
    assert_int_equal(db_balance_init(&balance, blocks, threads, &error), DB_OK);
    return balance;
}

static void shares_follow_speeds_and_then_rest(void **state) {
    (void)state;
    DbBalance balance = balance_of(700, 3);
    assert_int_equal(run(&balance, (const double[MOST_THREADS]){1e-5, 2e-5, 4e-5}, 200), 1);
    assert_memory_equal(balance.first, ((const size_t[]){0, 400, 600, 700}), 4 * sizeof(size_t));
    db_balance_free(&balance);
}

static void a_small_gain_changes_nothing(void **state) {
    (void)state;
    DbBalance balance = balance_of(1000, 2);
    assert_int_equal(run(&balance, (const double[MOST_THREADS]){1e-5, 1.04e-5}, 200), 0);
    db_balance_free(&balance);
    balance = balance_of(8, 2); /* five blocks would take the quicker thread longer still */
    assert_int_equal(run(&balance, (const double[MOST_THREADS]){1e-3, 1.2e-3}, 200), 0);
    db_balance_free(&balance);
}

static void every_thread_keeps_a_block(void **state) {
    (void)state;
    DbBalance balance = balance_of(9, 3);
    assert_int_equal(run(&balance, (const double[MOST_THREADS]){1, 1e-6, 1}, 30), 1);
    assert_memory_equal(balance.first, ((const size_t[]){0, 1, 8, 9}), 4 * sizeof(size_t));
    db_balance_free(&balance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shares_follow_speeds_and_then_rest),
        cmocka_unit_test(a_small_gain_changes_nothing),
        cmocka_unit_test(every_thread_keeps_a_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
