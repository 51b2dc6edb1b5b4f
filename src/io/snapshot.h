/* The state of a run as a file for ParaView; docs/file-formats.md has the layout. */
#ifndef DROPBENCH_IO_SNAPSHOT_H
#define DROPBENCH_IO_SNAPSHOT_H

#include "solver/solver.h"

/* Replaces the file in one step, or leaves it as it was. Takes a few megabytes on any mesh.
 * Rank 0 alone touches the file. */
DbStatus db_snapshot_write(const DbSolver *solver, const char *path, DbError *error);

#endif
