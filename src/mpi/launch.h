/* What a process learns from its launcher's environment variables, without starting MPI. */
#ifndef DROPBENCH_MPI_LAUNCH_H
#define DROPBENCH_MPI_LAUNCH_H

#include <stdbool.h>

/* Whether a launcher that speaks MPI has started several processes, or DROPBENCH_MPI says so. */
bool db_launch_wants_mpi(void);

/* Warns if the launcher has started several processes, and DROPBENCH_MPI is not 0. */
void db_launch_warn_if_several(void);

/* Lowers the default number of threads to `cores`, and to a rank's part of what Slurm has allotted
 * on this node. */
void db_launch_limit_threads(int cores, int ranks_on_node);

#endif
