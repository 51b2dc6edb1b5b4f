#define _GNU_SOURCE
#include "base/cores.h"

#include <omp.h>
#include <sched.h>

static cpu_set_t own_cores(void) {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        CPU_ZERO(&cores);
    return cores;
}

/* Linux refuses an empty set, and then nothing changes. */
static void move_to(const cpu_set_t *cores) {
    (void)sched_setaffinity(0, sizeof *cores, cores);
}

static cpu_set_t cores_of_places(void) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int members[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            continue;
        omp_get_place_proc_ids(place, members);
        for (int k = 0; k < count; k++)
            CPU_SET(members[k], &cores);
    }
    return cores;
}

bool db_cores_are_bound(void) {
    return omp_get_proc_bind() != omp_proc_bind_false;
}

void db_cores_release(void) {
    if (!db_cores_are_bound())
        return;
    const cpu_set_t all = cores_of_places();
    move_to(&all);
}

int db_cores_first(void) {
    const cpu_set_t own = own_cores();
    for (int core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &own))
            return core;
    return 0;
}

void db_cores_take_part(int part, int parts) {
    cpu_set_t cores = own_cores();
    const int count = CPU_COUNT(&cores);
    const int first = count * part / parts, end = count * (part + 1) / parts;
    for (int core = 0, index = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &cores)) {
            if (index < first || (index > first && index >= end))
                CPU_CLR(core, &cores);
            index++;
        }
    move_to(&cores);
}

void db_cores_gather(int threads) {
    if (threads == 1 || !db_cores_are_bound())
        return;
    const cpu_set_t own = own_cores(), all = cores_of_places();
    if (CPU_EQUAL(&own, &all))
        return;
#pragma omp parallel num_threads(threads)
    move_to(&own);
}
