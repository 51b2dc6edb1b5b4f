/* How many cells share a vector: as many doubles as the target's widest register holds. */
#ifndef DROPBENCH_BASE_LANES_H
#define DROPBENCH_BASE_LANES_H

#ifndef DB_LANES
#if defined(__AVX512F__)
#define DB_LANES 8
#elif defined(__AVX__)
#define DB_LANES 4
#else
#define DB_LANES 2
#endif
#endif

#endif
