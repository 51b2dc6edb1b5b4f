#define DIM 3
#define CLEANING 0
#define ALLAIRE 0
#define KERNELS db_kernels_3d
#include "scheme/kernels/table.h"
