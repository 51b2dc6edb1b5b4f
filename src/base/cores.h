/* The cores of a process whose threads OpenMP binds, as with OMP_PROC_BIND=true. OpenMP binds the
 * first thread to the first core, and takes no notice of other processes. So every process that we
 * start would inherit that one core, and ranks that share cores would all begin at the same one. */
#ifndef DROPBENCH_BASE_CORES_H
#define DROPBENCH_BASE_CORES_H

#include <stdbool.h>

bool db_cores_are_bound(void);

/* Lets the first thread, and so the processes that it starts, use all of OpenMP's places. */
void db_cores_release(void);

/* The lowest core that this thread may use. */
int db_cores_first(void);

/* Confines this thread to one of several equal parts of its cores, and to one core at least. */
void db_cores_take_part(int part, int parts);

/* If this thread has taken a part, brings a team of that size into it. */
void db_cores_gather(int threads);

#endif
