/* How a process learns that a launcher has started it, without starting MPI. */
#ifndef DROPBENCH_MPI_LAUNCH_H
#define DROPBENCH_MPI_LAUNCH_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static inline bool db_is_one_of_several(void) {
    /* Open MPI; MPICH, Intel MPI and PMI-2; Slurm with PMIx, which alone sets the last. */
    const char *const sizes[] = {getenv("OMPI_COMM_WORLD_SIZE"), getenv("PMI_SIZE"),
                                 getenv("PMIX_RANK") ? getenv("SLURM_STEP_NUM_TASKS") : NULL};
    const char *wanted = getenv("DROPBENCH_MPI");
    if (wanted && *wanted)
        return strcmp(wanted, "0") != 0;
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++)
        if (sizes[k])
            return strtol(sizes[k], NULL, 10) > 1;
    return false;
}

#endif
