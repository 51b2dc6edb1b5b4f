#define DIM 2
#define CLEANING 0
#define ALLAIRE 0
#define KERNELS db_kernels_2d
#include "scheme/kernels/table.h"
