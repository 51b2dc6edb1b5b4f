/* Products of vectors in double. */
#ifndef DROPBENCH_EXACT_VECTOR_H
#define DROPBENCH_EXACT_VECTOR_H

#include <math.h>

static inline double vector_dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double vector_length(const double a[3]) {
    return sqrt(vector_dot(a, a));
}

static inline void vector_cross(const double a[3], const double b[3], double product[3]) {
    for (int i = 0; i < 3; i++)
        product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* Returns the length of `a`. The direction of a zero vector is zero. */
static inline double vector_direction(const double a[3], double unit[3]) {
    const double length = vector_length(a);
    for (int i = 0; i < 3; i++)
        unit[i] = length > 0 ? a[i] / length : 0;
    return length;
}

#endif
