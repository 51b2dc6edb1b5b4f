/* A new child shares all its pages with its parent, and gets its own copy of each that it writes.
 * The kernel counts those as Private_Dirty, and those that were used at all as Referenced. */
#include "bench/footprint.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MEASURED, NO_PAGE_COUNTS, WORK_FAILED };

static bool forget_references(void) {
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (!file)
        return false;
    const bool written = fputs("1", file) >= 0;
    return fclose(file) == 0 && written;
}

static void read_count(const char *line, const char *name, double *bytes) {
    if (strncmp(line, name, strlen(name)) == 0)
        *bytes = 1024 * strtod(line + strlen(name), NULL);
}

static bool read_page_counts(DbFootprint *counts) {
    FILE *file = fopen("/proc/self/smaps_rollup", "r");
    if (!file)
        return false;
    *counts = (DbFootprint){-1, -1};
    double resident = 0, anonymous = 0;
    char line[256];
    while (fgets(line, sizeof line, file)) {
        read_count(line, "Referenced:", &counts->touched);
        read_count(line, "Private_Dirty:", &counts->written);
        read_count(line, "Rss:", &resident);
        read_count(line, "Anonymous:", &anonymous);
    }
    (void)fclose(file);
    const bool found = counts->touched >= 0 && counts->written >= 0;
    counts->touched -= resident - anonymous; /* code, which a child maps anew as it goes */
    return found;
}

static int measure_in_child(bool (*work)(void *), void *context, int report) {
    DbFootprint before, after;
    if (!forget_references() || !read_page_counts(&before))
        return NO_PAGE_COUNTS;
    if (!work(context))
        return WORK_FAILED;
    if (!read_page_counts(&after))
        return NO_PAGE_COUNTS;
    const DbFootprint growth = {after.touched - before.touched, after.written - before.written};
    return write(report, &growth, sizeof growth) == sizeof growth ? MEASURED : WORK_FAILED;
}

DbStatus db_measure_footprint(bool (*work)(void *), void *context, DbFootprint *footprint,
                              DbError *error) {
    int report[2];
    if (pipe(report) != 0)
        return DB_FAIL(error, DB_IO_FAILURE, "cannot make a pipe: %s", strerror(errno));
    const pid_t child = fork();
    if (child == 0)
        _exit(measure_in_child(work, context, report[1]));
    const int fork_error = errno;
    close(report[1]);
    const bool measured = read(report[0], footprint, sizeof *footprint) == sizeof *footprint;
    close(report[0]);
    if (child < 0)
        return DB_FAIL(error, DB_NO_MEMORY, "cannot start a process: %s", strerror(fork_error));
    int ending = 0;
    (void)waitpid(child, &ending, 0);
    if (measured)
        return DB_OK;
    if (WIFEXITED(ending) && WEXITSTATUS(ending) == NO_PAGE_COUNTS)
        return DB_FAIL(error, DB_IO_FAILURE, "this kernel gives no page counts in /proc/self");
    return DB_FAIL(error, DB_IO_FAILURE, "the work whose memory was to be measured failed");
}
