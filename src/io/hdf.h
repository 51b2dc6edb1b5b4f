/* Writes an HDF5 file that appears whole or not at all. The first failure is remembered and makes
 * later writes do nothing, so that only creating and committing return a status. Objects are named
 * by their path in the file. */
#ifndef DROPBENCH_IO_HDF_H
#define DROPBENCH_IO_HDF_H

#include "base/error.h"

#include <hdf5.h>
#include <limits.h>
#include <stdbool.h>

/* Rows that are compressed together. Writing in these units compresses each only once. */
enum { DB_HDF_CHUNK = 16384 };

static inline size_t db_hdf_chunk_rows(size_t first, size_t total) {
    return total - first < DB_HDF_CHUNK ? total - first : DB_HDF_CHUNK;
}

typedef struct {
    hid_t id;
    const char *path;
    char partial[PATH_MAX]; /* where the file grows */
    bool failed;
    int cause;           /* errno at the failure, or 0 */
    H5E_auto2_t printer; /* HDF5's error printer, which is off while we write */
    void *printer_data;
} DbHdf;

/* A file that was created must be either committed or discarded. */
DbStatus db_hdf_create(DbHdf *file, const char *path, DbError *error);
DbStatus db_hdf_commit(DbHdf *file, DbError *error);
void db_hdf_discard(DbHdf *file);

void db_hdf_add_group(DbHdf *file, const char *group);

/* A count of 0 makes a scalar. */
void db_hdf_add_attribute(DbHdf *file, const char *group, const char *name, hid_t type, int count,
                          const void *values);
void db_hdf_add_text(DbHdf *file, const char *group, const char *name, const char *text);

/* A compressed dataset. With one column it has one dimension. */
void db_hdf_add_dataset(DbHdf *file, const char *dataset, hid_t type, size_t rows, int columns);

/* `type` is that of `values`, which are converted to the dataset's. */
void db_hdf_write_rows(DbHdf *file, const char *dataset, hid_t type, size_t first, size_t rows,
                       const void *values);

#endif
