/* Writes an HDF5 file that appears whole or not at all, or reads one. The first failure is
 * remembered and makes later calls do nothing, so that only the first and the last return a status.
 * Objects are named by their path in the file. */
#ifndef DROPBENCH_IO_HDF_H
#define DROPBENCH_IO_HDF_H

#include "io/seal.h"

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
    DbFormat seal;          /* with no name if there is none */
    bool reading;
    bool failed;
    int cause;           /* errno at the failure, or 0 */
    H5E_auto2_t printer; /* HDF5's error printer, which is off while the file is open */
    void *printer_data;
} DbHdf;

/* After success, each of these needs db_hdf_finish. */
DbStatus db_hdf_create(DbHdf *file, const char *path, DbError *error);
DbStatus db_hdf_create_sealed(DbHdf *file, const char *path, DbFormat format, DbError *error);
DbStatus db_hdf_open_sealed(DbHdf *file, const char *path, DbFormat format, DbError *error);

/* New file access properties, which the caller releases. */
hid_t db_hdf_access_without_locks(void);

/* Stands for the file on a rank that does not hold it. Calls on it do nothing. */
DbHdf db_hdf_absent(void);

/* Closes any of these, given the status of the work on it: a new file is committed only if that is
 * DB_OK. Returns the first failure. */
DbStatus db_hdf_finish(DbHdf *file, DbStatus status, DbError *error);

void db_hdf_add_group(DbHdf *file, const char *group);

/* A count of 0 makes a scalar. */
void db_hdf_add_attribute(DbHdf *file, const char *group, const char *name, hid_t type, int count,
                          const void *values);
void db_hdf_add_text(DbHdf *file, const char *group, const char *name, const char *text);

/* The attributes `format` and `version` of the root, for a file without a seal. */
void db_hdf_add_format(DbHdf *file, DbFormat format);

/* A compressed dataset. With one column it has one dimension. */
void db_hdf_add_dataset(DbHdf *file, const char *dataset, hid_t type, size_t rows, int columns);

/* The same without compression, which is many times quicker. */
void db_hdf_add_plain_dataset(DbHdf *file, const char *dataset, hid_t type, size_t rows,
                              int columns);

/* `type` is that of `values`, which are converted to the dataset's. */
void db_hdf_write_rows(DbHdf *file, const char *dataset, hid_t type, size_t first, size_t rows,
                       const void *values);

/* These read a file that was opened and write one that was created, so that a format is laid down
 * once. A scalar is an attribute of the root. */
void db_hdf_transfer_rows(DbHdf *file, const char *dataset, hid_t type, size_t first, size_t rows,
                          void *values);
void db_hdf_transfer_scalar(DbHdf *file, const char *name, hid_t type, void *value);

/* `text` has room for `size` bytes, and ends within them. */
void db_hdf_read_text(DbHdf *file, const char *name, char *text, size_t size);

/* Whether a file that was opened has no such scalar. */
bool db_hdf_lacks_scalar(const DbHdf *file, const char *name);

typedef struct {
    size_t rows, columns;
} DbHdfShape;

DbHdfShape db_hdf_shape(DbHdf *file, const char *dataset);

#endif
