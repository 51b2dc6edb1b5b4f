#define DIM 1
#define CLEANING 1
#define ALLAIRE 1
#define KERNELS db_kernels_1d_glm_allaire
#include "scheme/kernels/table.h"
