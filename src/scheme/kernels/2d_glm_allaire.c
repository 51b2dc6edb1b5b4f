#define DIM 2
#define CLEANING 1
#define ALLAIRE 1
#define KERNELS db_kernels_2d_glm_allaire
#include "scheme/kernels/table.h"
