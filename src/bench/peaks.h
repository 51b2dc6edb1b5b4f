/* What one core of this machine can do at best. Each call is one sample. */
#ifndef DROPBENCH_BENCH_PEAKS_H
#define DROPBENCH_BENCH_PEAKS_H

#include <stddef.h>

typedef struct {
    double flops_per_second;
    const char *instructions;
} DbPeak;

/* Runs independent chains of multiply-adds in registers for about `seconds`. On x86-64 they are the
 * widest that the processor has, whatever the build is for, so that costs compare across builds. */
DbPeak db_sample_peak(double seconds);

/* Bytes a second in one pass of y += a x, where x and y are the halves of `values`. Every line that
 * is written has been read, so the traffic is 24 bytes an element whatever the cache's policy. */
double db_sample_bandwidth(size_t count, double *values);

#endif
