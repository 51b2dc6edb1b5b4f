#define DIM 3
#define CLEANING 0
#define ALLAIRE 1
#define KERNELS db_kernels_3d_allaire
#include "scheme/kernels/table.h"
