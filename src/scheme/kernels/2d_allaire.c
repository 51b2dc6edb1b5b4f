#define DIM 2
#define CLEANING 0
#define ALLAIRE 1
#define KERNELS db_kernels_2d_allaire
#include "scheme/kernels/table.h"
