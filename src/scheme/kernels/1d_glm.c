#define DIM 1
#define CLEANING 1
#define ALLAIRE 0
#define KERNELS db_kernels_1d_glm
#include "scheme/kernels/table.h"
