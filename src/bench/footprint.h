/* The memory that some work uses, from the kernel's page tables. */
#ifndef DROPBENCH_BENCH_FOOTPRINT_H
#define DROPBENCH_BENCH_FOOTPRINT_H

#include "base/error.h"

#include <stdbool.h>

/* Bytes in whole pages. A page that the work gives back before it ends is not counted. */
typedef struct {
    double touched, written;
} DbFootprint;

/* Does the work in a child process, so it leaves no trace here. It must use one thread, and
 * returns whether it succeeded. */
DbStatus db_measure_footprint(bool (*work)(void *context), void *context, DbFootprint *footprint,
                              DbError *error);

#endif
