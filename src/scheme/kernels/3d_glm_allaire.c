#define DIM 3
#define CLEANING 1
#define ALLAIRE 1
#define KERNELS db_kernels_3d_glm_allaire
#include "scheme/kernels/table.h"
