/* A run in a file, from which it goes on as if unbroken, on any number of ranks. Rank 0 alone
 * touches the file, a few megabytes at a time. docs/file-formats.md has the layout. */
#ifndef DROPBENCH_IO_CHECKPOINT_H
#define DROPBENCH_IO_CHECKPOINT_H

#include "solver/solver.h"

/* What the caller wants kept with the state */
typedef struct {
    const char *bytes;
    size_t length;
} DbNotes;

/* Replaces the file in one step, or leaves it as it was. */
DbStatus db_checkpoint_write(const DbSolver *solver, const char *path, DbNotes notes,
                             DbError *error);

/* Checks that the file is whole, and reads its notes, whose bytes the caller frees. No other rank
 * takes part. */
DbStatus db_checkpoint_read_notes(const char *path, DbNotes *notes, DbError *error);

/* The solver must have the settings of the one that was written. After a failure it can only be
 * freed. */
DbStatus db_checkpoint_read(DbSolver *solver, const char *path, DbError *error);

#endif
