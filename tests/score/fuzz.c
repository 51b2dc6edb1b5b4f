/* The entry point for libFuzzer: make fuzz. */
#include "score/exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    DbError error;
    for (int k = 0; k < USE_COUNT; k++)
        if (exercise(bytes, size, &USES[k], &error) == BROKEN)
            abort();
    return 0;
}
