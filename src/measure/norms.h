/* The norms of an error. L1 = ∫|e| and L2 = (∫e²)^½ are not divided by the domain's size. */
#ifndef DROPBENCH_MEASURE_NORMS_H
#define DROPBENCH_MEASURE_NORMS_H

typedef struct {
    double l1, l2, linf;
} DbNorms;

#endif
