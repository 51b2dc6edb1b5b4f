/* When loops are shared among threads, on made-up timings. */
#include "run/pace.h"

#include "support/numbers.h"

#include <time.h>

static const double LOOP = 1e-4; /* seconds on one thread */

/* Runs loops that take this long if they are shared. Returns their time over that of one thread. */
static double run(DbPace *pace, double *now, int loops, double shared) {
    const double started = *now;
    for (int k = 0; k < loops; k++) {
        if (db_pace_shares(pace, *now)) {
            *now += shared;
            db_pace_count(pace, *now, LOOP - shared);
        } else {
            *now += LOOP;
        }
    }
    return (*now - started) / (loops * LOOP);
}

static void an_idle_machine_keeps_its_gain_through_a_short_delay(void **state) {
    (void)state;
    DbPace pace = {0};
    double now = 0;
    run(&pace, &now, 1, 1e-3); /* the threads are made */
    assert_true(run(&pace, &now, 10000, 0.6 * LOOP) < 0.6001);
    run(&pace, &now, 1, 0.02);
    assert_true(run(&pace, &now, 10000, 0.6 * LOOP) < 0.6001);
}

static void a_busy_machine_costs_little_and_is_not_remembered(void **state) {
    (void)state;
    const double delays[] = {2 * LOOP, 4e-3, 0.02}; /* up to five time slices for every loop */
    for (size_t k = 0; k < sizeof delays / sizeof *delays; k++) {
        DbPace pace = {0};
        double now = 0;
        run(&pace, &now, 1000000, 0.6 * LOOP); /* these savings must not be spent below */
        assert_true(run(&pace, &now, 100000, delays[k]) < 1.05);
        run(&pace, &now, 10000, 0.6 * LOOP); /* a second, the longest time alone */
        assert_true(run(&pace, &now, 10000, 0.6 * LOOP) < 0.6001);
    }
}

static void time_without_a_core_is_not_work(void **state) {
    (void)state;
    DbPace pace = {0};
    db_pace_begin(&pace, 1);
    nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
    assert_true(db_pace_worked(&pace, 0.1) < 0.05);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_idle_machine_keeps_its_gain_through_a_short_delay),
        cmocka_unit_test(a_busy_machine_costs_little_and_is_not_remembered),
        cmocka_unit_test(time_without_a_core_is_not_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
