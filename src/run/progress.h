/* How far a run has come, and what stopped it. */
#ifndef DROPBENCH_RUN_PROGRESS_H
#define DROPBENCH_RUN_PROGRESS_H

#include <stdint.h>

typedef struct {
    const char *cause; /* NULL while there is none */
    double time, position[3];
} DbBreakdown;

typedef struct {
    double time, dt; /* dt: the next step, unless it has to land */
    int64_t steps;
    int threads;
    double step_seconds;
    double troubled, troubled_mean, troubled_max; /* shares of the cells: now, and over the steps */
    int64_t first_order_cells;                    /* summed over the steps */
    DbBreakdown breakdown;
} DbProgress;

#endif
