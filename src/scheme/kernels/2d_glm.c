#define DIM 2
#define CLEANING 1
#define ALLAIRE 0
#define KERNELS db_kernels_2d_glm
#include "scheme/kernels/table.h"
