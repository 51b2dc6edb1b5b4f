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

static bool add_count(const char *line, const char *name, double *bytes) {
    const bool found = strncmp(line, name, strlen(name)) == 0;
    if (found)
        *bytes += 1024 * strtod(line + strlen(name), NULL);
    return found;
}

/* Mappings of files are left out: they hold code, and other processes touch their pages too. */
static bool read_page_counts(DbFootprint *counts) {
    FILE *file = fopen("/proc/self/smaps", "r");
    if (!file)
        return false;
    *counts = (DbFootprint){0};
    bool anonymous = false, found = false;
    char line[256], inode[24];
    while (fgets(line, sizeof line, file)) {
        if (sscanf(line, "%*[0-9a-f]-%*s %*s %*s %*s %23s", inode) == 1) {
            anonymous = strcmp(inode, "0") == 0;
        } else if (anonymous) {
            found |= add_count(line, "Referenced:", &counts->touched);
            found |= add_count(line, "Private_Dirty:", &counts->written);
        }
    }
    (void)fclose(file);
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
