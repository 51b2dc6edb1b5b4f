/* Where and when the equations are evaluated. Kernels whose terms read it define PLACED as 1; in
 * all others it is zero, and costs nothing. */
#ifndef DROPBENCH_MODEL_PLACE_H
#define DROPBENCH_MODEL_PLACE_H

#include "base/vreal.h"

#ifndef PLACED
#define PLACED 0
#endif

/* Coordinates beyond the run's dimension are zero. */
typedef struct {
    vreal x[3], t;
} Place;

#endif
