/* How far a run has come, and what stopped it. */
#ifndef DROPBENCH_RUN_PROGRESS_H
#define DROPBENCH_RUN_PROGRESS_H

#include <stdint.h>

typedef struct {
    const char *cause; /* NULL while there is none */
    double time, position[3];
} DbBreakdown;

/* The cells that have needed each remedy, summed over the steps. */
typedef struct {
    int64_t scaled, tvd, first_order;
} DbRemedies;

typedef struct {
    double time, dt; /* dt: the next step, unless it has to land */
    int64_t steps;
    int threads;
    double step_seconds;
    double troubled, troubled_mean, troubled_max; /* shares of the cells: now, and over the steps */
    DbRemedies counts;
    DbBreakdown breakdown;
} DbProgress;

#endif
