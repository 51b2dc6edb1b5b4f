#include "run/team.h"

#include <math.h>
#include <omp.h>

#ifdef __SSE2__
#include <pmmintrin.h>

static unsigned flush_denormals(void) {
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return mode;
}

static void restore_denormals(unsigned mode) {
    _mm_setcsr(mode);
}
#else /* Other processors take denormals at full speed, or nearly. */
static unsigned flush_denormals(void) {
    return 0;
}

static void restore_denormals(unsigned mode) {
    (void)mode;
}
#endif

/* Returns the time that the first thread would have taken alone, on a core of its own. */
static double run_loop(const DbTeam *team, bool shared, DbTaskKind kind, size_t count, DbTask *task,
                       const void *context) {
    double alone = 0;
#pragma omp parallel num_threads(team->threads) if (shared)
    {
        const int thread = omp_get_thread_num();
        vreal *work = team->work + (size_t)thread * team->work_each;
        const unsigned mode = flush_denormals();
        const bool timed = shared && team->pace && thread == 0;
        const double started = timed ? omp_get_wtime() : 0;
        size_t done = 0;
        if (kind == DB_EQUAL_TASKS) { // NOLINT(bugprone-branch-clone): the schedules differ
#pragma omp for schedule(static) nowait
            for (size_t index = 0; index < count; index++) {
                task(context, index, work);
                done++;
            }
        } else {
#pragma omp for schedule(dynamic) nowait
            for (size_t index = 0; index < count; index++) {
                task(context, index, work);
                done++;
            }
        }
        if (timed && done > 0)
            alone = db_pace_worked(team->pace, omp_get_wtime() - started) *
                    fmin((double)count / (double)done, team->threads);
        restore_denormals(mode);
    }
    return alone;
}

void db_team_run(const DbTeam *team, DbTaskKind kind, size_t count, DbTask *task,
                 const void *context) {
    const bool divisible = team->threads > 1 && count > 1;
    if (!divisible || !team->pace) {
        run_loop(team, divisible, kind, count, task, context);
        return;
    }
#ifdef KMP_VERSION_MAJOR
    kmp_set_blocktime(2); /* ms that Clang's idle threads spin, much as GCC's, and not 200 */
#endif
    const double started = omp_get_wtime();
    const bool shared = db_pace_shares(team->pace, started);
    if (shared)
        db_pace_begin(team->pace, started);
    const double alone = run_loop(team, shared, kind, count, task, context);
    if (shared) {
        const double now = omp_get_wtime();
        db_pace_count(team->pace, now, alone - (now - started));
    }
}
