#include "solver/team.h"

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

void db_team_run(const DbTeam *team, DbTaskKind kind, size_t count, DbTask *task,
                 const void *context) {
#pragma omp parallel num_threads(team->threads) if (team->threads > 1 && count > 1)
    {
        vreal *work = team->work + (size_t)omp_get_thread_num() * team->work_each;
        const unsigned mode = flush_denormals();
        if (kind == DB_EQUAL_TASKS) { // NOLINT(bugprone-branch-clone): the schedules differ
#pragma omp for schedule(static) nowait
            for (size_t index = 0; index < count; index++)
                task(context, index, work);
        } else {
#pragma omp for schedule(dynamic) nowait
            for (size_t index = 0; index < count; index++)
                task(context, index, work);
        }
        restore_denormals(mode);
    }
}
