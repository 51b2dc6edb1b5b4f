/* A text at the head of a file that gives its format, version, length and hash, so that a damaged
 * file is known before a parser meets it. In HDF5 it fills the user block. */
#ifndef DROPBENCH_IO_SEAL_H
#define DROPBENCH_IO_SEAL_H

#include "base/error.h"
#include "io/formats.h"

#include <stdbool.h>

enum { DB_SEAL_BYTES = 512 };

/* Overwrites the head of a finished file. On failure, errno says why. */
bool db_seal_write(const char *path, DbFormat format);

/* Accepts this version of the format, and earlier ones. DB_BAD_INPUT means that the file is
 * damaged; after any other failure it may well be sound. */
DbStatus db_seal_check(const char *path, DbFormat format, DbError *error);

#endif
