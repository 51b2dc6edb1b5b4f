#define DIM 1
#define CLEANING 0
#define ALLAIRE 0
#define KERNELS db_kernels_1d
#include "scheme/kernels/table.h"
