#define DIM 1
#define CLEANING 0
#define ALLAIRE 1
#define KERNELS db_kernels_1d_allaire
#include "scheme/kernels/table.h"
