/* A file grows under another name, and gets its own once it is whole. So a failure or a crash
 * leaves an earlier file as it was. */
#ifndef DROPBENCH_IO_PARTIAL_H
#define DROPBENCH_IO_PARTIAL_H

#include "base/error.h"

#include <limits.h>
#include <stdbool.h>

/* The name to write to. Refuses a path that a finished file could not replace. */
DbStatus db_partial_name(const char *path, char partial[PATH_MAX], DbError *error);

/* Gives the closed file its name. On failure, errno says why, and the caller removes the file. */
bool db_partial_commit(const char *partial, const char *path);

#endif
