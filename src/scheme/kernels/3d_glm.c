#define DIM 3
#define CLEANING 1
#define ALLAIRE 0
#define KERNELS db_kernels_3d_glm
#include "scheme/kernels/table.h"
