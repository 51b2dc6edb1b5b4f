#include "bench/peaks.h"

#include <omp.h>

enum { TURNS = 1 << 15 };

/* x ← x/2 + 1/2 in CHAINS vectors of WIDTH doubles; returns the flops. There must be as many chains
 * as the units have stages, and no more than fit the registers. Volatile values keep the compiler
 * from merging the chains, or dropping them. */
#define DEFINE_CHAINS(name, WIDTH, CHAINS, TARGET)                                                 \
    TARGET static double name(void) {                                                              \
        typedef double Vector __attribute__((vector_size((WIDTH) * sizeof(double))));              \
        volatile Vector opaque = (Vector){0} + 0.5;                                                \
        const Vector half = opaque;                                                                \
        Vector x[CHAINS];                                                                          \
        for (int k = 0; k < (CHAINS); k++)                                                         \
            x[k] = opaque;                                                                         \
        for (int turn = 0; turn < TURNS; turn++) {                                                 \
            _Pragma("GCC unroll 24") for (int k = 0; k < (CHAINS); k++) x[k] = x[k] * half + half; \
        }                                                                                          \
        for (int k = 0; k < (CHAINS); k++)                                                         \
            opaque = x[k];                                                                         \
        return 2.0 * TURNS * (WIDTH) * (CHAINS);                                                   \
    }

typedef struct {
    double (*run)(void);
    const char *instructions;
} Chains;

#ifdef __x86_64__
#define FOR(instructions) __attribute__((target(instructions)))
DEFINE_CHAINS(avx512_chains, 8, 16, FOR("avx512f"))
DEFINE_CHAINS(fma_chains, 4, 14, FOR("avx,fma"))
DEFINE_CHAINS(avx_chains, 4, 14, FOR("avx"))
DEFINE_CHAINS(sse2_chains, 2, 14, )

static Chains widest_chains(void) {
    if (__builtin_cpu_supports("avx512f"))
        return (Chains){avx512_chains, "AVX-512 FMA"};
    if (__builtin_cpu_supports("fma"))
        return (Chains){fma_chains, "256-bit FMA"};
    if (__builtin_cpu_supports("avx"))
        return (Chains){avx_chains, "AVX multiply and add"};
    return (Chains){sse2_chains, "SSE2 multiply and add"};
}
#else
DEFINE_CHAINS(pair_chains, 2, 24, )

static Chains widest_chains(void) {
    return (Chains){pair_chains, "128-bit multiply-add"};
}
#endif

DbPeak db_sample_peak(double seconds) {
    const Chains chains = widest_chains();
    (void)chains.run(); /* wakes the wide units */
    const double started = omp_get_wtime();
    double flops = 0, elapsed = 0;
    do {
        flops += chains.run();
        elapsed = omp_get_wtime() - started;
    } while (elapsed <= seconds);
    return (DbPeak){flops / elapsed, chains.instructions};
}

double db_sample_bandwidth(size_t count, double *values) {
    const size_t length = count / 2;
    const double *restrict x = values;
    double *restrict y = values + length;
    const double started = omp_get_wtime();
    for (size_t k = 0; k < length; k++)
        y[k] += 0.5 * x[k];
    return 3.0 * sizeof(double) * (double)length / (omp_get_wtime() - started);
}
