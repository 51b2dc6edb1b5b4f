#include "mpi/launch.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long number_in(const char *variable) {
    const char *text = variable ? getenv(variable) : NULL;
    return text ? strtol(text, NULL, 10) : 0;
}

/* The variable that counts the processes: Open MPI's; that of MPICH, Intel MPI and PMI-2; or that
 * of srun, which offers MPI only together with PMIx. */
static const char *size_variable(bool with_mpi) {
    return getenv("OMPI_COMM_WORLD_SIZE")     ? "OMPI_COMM_WORLD_SIZE"
           : getenv("PMI_SIZE")               ? "PMI_SIZE"
           : getenv("PMIX_RANK") || !with_mpi ? "SLURM_STEP_NUM_TASKS"
                                              : NULL;
}

static bool is_kept_apart(void) {
    const char *wanted = getenv("DROPBENCH_MPI");
    return wanted && strcmp(wanted, "0") == 0;
}

bool db_launch_wants_mpi(void) {
    const char *wanted = getenv("DROPBENCH_MPI");
    return wanted && *wanted ? !is_kept_apart() : number_in(size_variable(true)) > 1;
}

/* Not an error: without MPI we cannot tell copies of one command from a farm of different ones. */
void db_launch_warn_if_several(void) {
    const long started = number_in(size_variable(false));
    if (started <= 1 || is_kept_apart())
        return;
    (void)fprintf(stderr,
                  "dropbench: warning: this is one of %ld processes, but MPI does not join them, "
                  "so each runs its whole command alone. To share the work, use %s; to keep them "
                  "apart without this warning, set DROPBENCH_MPI=0\n",
                  started,
                  size_variable(true) ? "the launcher of the MPI that dropbench was built with"
                                      : "srun --mpi=pmix or mpirun, and a build with MPI");
}

/* Slurm need not confine a job to the cores that it allots. */
void db_launch_limit_threads(int cores, int ranks_on_node) {
    const long allotted = number_in("SLURM_CPUS_ON_NODE");
    if (allotted > 0 && allotted / ranks_on_node < cores)
        cores = (int)(allotted / ranks_on_node);
    if (!getenv("OMP_NUM_THREADS") && cores < omp_get_max_threads())
        omp_set_num_threads(cores > 1 ? cores : 1);
}
