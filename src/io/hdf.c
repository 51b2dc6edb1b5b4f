#include "io/hdf.h"

#include "io/partial.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Passes on the result of an HDF5 or system call, which is negative after a failure. HDF5 refuses
 * a negative identifier, so the calls that follow a failure fail harmlessly too. */
static hid_t check(DbHdf *file, hid_t result) {
    if (result < 0 && !file->failed) {
        file->failed = true;
        file->cause = errno;
    }
    errno = 0;
    return result;
}

static void release(DbHdf *file, hid_t id) {
    if (id >= 0)
        check(file, H5Idec_ref(id));
}

static DbStatus report_failure(const DbHdf *file, DbError *error) {
    return DB_FAIL(error, DB_IO_FAILURE, "cannot %s %s: %s", file->reading ? "read" : "write",
                   file->path,
                   file->cause != 0 ? strerror(file->cause) : "the HDF5 library failed");
}

/* Without time stamps, equal data give equal files. */
static hid_t creation_properties(DbHdf *file, hid_t kind) {
    const hid_t properties = check(file, H5Pcreate(kind));
    check(file, H5Pset_obj_track_times(properties, false));
    return properties;
}

static void quieten_library(DbHdf *file) {
    /* HDF5 1.10 keeps a file that it could not close, as on a full disk, and crashes when it tries
     * again at exit. We close all that we open. */
    (void)H5dont_atexit();
    check(file, H5Eget_auto2(H5E_DEFAULT, &file->printer, &file->printer_data));
    check(file, H5Eset_auto2(H5E_DEFAULT, NULL, NULL));
}

hid_t db_hdf_access_without_locks(void) {
    const hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    (void)H5Pset_file_locking(properties, false, true);
#endif
    return properties;
}

/* No one else has a partial file, and a finished one never changes. So locks are not needed, and
 * many clusters' file systems have none. */
static hid_t access_properties(DbHdf *file) {
    return check(file, db_hdf_access_without_locks());
}

static void close_file(DbHdf *file) {
    release(file, file->id);
    file->id = H5I_INVALID_HID;
    (void)H5Eset_auto2(H5E_DEFAULT, file->printer, file->printer_data);
}

static void discard(DbHdf *file) {
    close_file(file);
    (void)unlink(file->partial);
}

DbHdf db_hdf_absent(void) {
    return (DbHdf){.id = H5I_INVALID_HID, .failed = true};
}

DbStatus db_hdf_create(DbHdf *file, const char *path, DbError *error) {
    return db_hdf_create_sealed(file, path, (DbFormat){0}, error);
}

DbStatus db_hdf_create_sealed(DbHdf *file, const char *path, DbFormat format, DbError *error) {
    *file = (DbHdf){.id = H5I_INVALID_HID, .path = path, .seal = format};
    DB_TRY(db_partial_name(path, file->partial, error));
    quieten_library(file);
    const hid_t creation = creation_properties(file, H5P_FILE_CREATE);
    const hid_t access = access_properties(file);
    if (format.name)
        check(file, H5Pset_userblock(creation, DB_SEAL_BYTES));
    file->id = check(file, H5Fcreate(file->partial, H5F_ACC_TRUNC, creation, access));
    release(file, access);
    release(file, creation);
    if (!file->failed)
        return DB_OK;
    discard(file);
    return report_failure(file, error);
}

DbStatus db_hdf_open_sealed(DbHdf *file, const char *path, DbFormat format, DbError *error) {
    *file = (DbHdf){.id = H5I_INVALID_HID, .path = path, .reading = true};
    DB_TRY(db_seal_check(path, format, error));
    quieten_library(file);
    const hid_t access = access_properties(file);
    file->id = check(file, H5Fopen(path, H5F_ACC_RDONLY, access));
    release(file, access);
    if (!file->failed)
        return DB_OK;
    close_file(file);
    return report_failure(file, error);
}

static DbStatus commit(DbHdf *file, DbError *error) {
    close_file(file);
    if (!file->failed && file->seal.name)
        check(file, db_seal_write(file->partial, file->seal) ? 0 : -1);
    if (!file->failed && check(file, db_partial_commit(file->partial, file->path) ? 0 : -1) == 0)
        return DB_OK;
    (void)unlink(file->partial);
    return report_failure(file, error);
}

DbStatus db_hdf_finish(DbHdf *file, DbStatus status, DbError *error) {
    if (file->id < 0)
        return status;
    if (file->reading) {
        close_file(file);
        return status == DB_OK && file->failed ? report_failure(file, error) : status;
    }
    if (status == DB_OK)
        return commit(file, error);
    discard(file);
    return status;
}

void db_hdf_add_group(DbHdf *file, const char *group) {
    if (file->failed)
        return;
    const hid_t properties = creation_properties(file, H5P_GROUP_CREATE);
    release(file, check(file, H5Gcreate2(file->id, group, H5P_DEFAULT, properties, H5P_DEFAULT)));
    release(file, properties);
}

void db_hdf_add_attribute(DbHdf *file, const char *group, const char *name, hid_t type, int count,
                          const void *values) {
    if (file->failed)
        return;
    const hsize_t size = (hsize_t)count;
    const hid_t space = check(file, H5Screate_simple(count > 0 ? 1 : 0, &size, NULL));
    const hid_t owner = check(file, H5Gopen2(file->id, group, H5P_DEFAULT));
    const hid_t attribute =
        check(file, H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    check(file, H5Awrite(attribute, type, values));
    release(file, attribute);
    release(file, owner);
    release(file, space);
}

/* ASCII of fixed length with no terminator, the form that VTK expects. */
void db_hdf_add_text(DbHdf *file, const char *group, const char *name, const char *text) {
    if (file->failed)
        return;
    const hid_t type = check(file, H5Tcopy(H5T_C_S1));
    check(file, H5Tset_size(type, strlen(text)));
    check(file, H5Tset_strpad(type, H5T_STR_NULLPAD));
    db_hdf_add_attribute(file, group, name, type, 0, text);
    release(file, type);
}

void db_hdf_add_format(DbHdf *file, DbFormat format) {
    db_hdf_add_text(file, "/", "format", format.name);
    db_hdf_add_attribute(file, "/", "version", H5T_NATIVE_INT, 0, &format.version);
}

static void add_dataset(DbHdf *file, const char *dataset, hid_t type, size_t rows, int columns,
                        bool compressed) {
    if (file->failed)
        return;
    const int rank = columns > 1 ? 2 : 1;
    const hsize_t shape[2] = {rows, (hsize_t)columns};
    const hsize_t chunk[2] = {db_hdf_chunk_rows(0, rows), (hsize_t)columns};
    const hid_t properties = creation_properties(file, H5P_DATASET_CREATE);
    if (compressed)
        check(file, H5Pset_chunk(properties, rank, chunk));
    if (compressed && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
        check(file, H5Pset_shuffle(properties));
        check(file, H5Pset_deflate(properties, 1));
    }
    const hid_t space = check(file, H5Screate_simple(rank, shape, NULL));
    release(file, check(file, H5Dcreate2(file->id, dataset, type, space, H5P_DEFAULT, properties,
                                         H5P_DEFAULT)));
    release(file, space);
    release(file, properties);
}

void db_hdf_add_dataset(DbHdf *file, const char *dataset, hid_t type, size_t rows, int columns) {
    add_dataset(file, dataset, type, rows, columns, true);
}

void db_hdf_add_plain_dataset(DbHdf *file, const char *dataset, hid_t type, size_t rows,
                              int columns) {
    add_dataset(file, dataset, type, rows, columns, false);
}

/* Returns the number of dimensions: one or two. */
static int read_shape(DbHdf *file, hid_t space, hsize_t shape[2]) {
    if (check(file, H5Sget_simple_extent_ndims(space) <= 2 ? 0 : -1) < 0)
        return -1;
    return (int)check(file, H5Sget_simple_extent_dims(space, shape, NULL));
}

DbHdfShape db_hdf_shape(DbHdf *file, const char *dataset) {
    hsize_t shape[2] = {0, 1};
    const hid_t data = check(file, H5Dopen2(file->id, dataset, H5P_DEFAULT));
    const hid_t space = check(file, H5Dget_space(data));
    read_shape(file, space, shape);
    release(file, space);
    release(file, data);
    return (DbHdfShape){shape[0], shape[1]};
}

void db_hdf_transfer_rows(DbHdf *file, const char *dataset, hid_t type, size_t first, size_t rows,
                          void *values) {
    if (file->failed || rows == 0)
        return;
    const hid_t data = check(file, H5Dopen2(file->id, dataset, H5P_DEFAULT));
    const hid_t in_file = check(file, H5Dget_space(data));
    hsize_t shape[2] = {0, 0};
    const int rank = read_shape(file, in_file, shape);
    const hsize_t start[2] = {first, 0};
    shape[0] = rows;
    check(file, H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, shape, NULL));
    const hid_t in_memory = check(file, H5Screate_simple(rank, shape, NULL));
    check(file, file->reading ? H5Dread(data, type, in_memory, in_file, H5P_DEFAULT, values)
                              : H5Dwrite(data, type, in_memory, in_file, H5P_DEFAULT, values));
    release(file, in_memory);
    release(file, in_file);
    release(file, data);
}

void db_hdf_write_rows(DbHdf *file, const char *dataset, hid_t type, size_t first, size_t rows,
                       const void *values) {
    if (!file->reading)
        db_hdf_transfer_rows(file, dataset, type, first, rows, (void *)values);
}

void db_hdf_transfer_scalar(DbHdf *file, const char *name, hid_t type, void *value) {
    if (!file->reading || file->failed) {
        db_hdf_add_attribute(file, "/", name, type, 0, value);
        return;
    }
    const hid_t attribute = check(file, H5Aopen(file->id, name, H5P_DEFAULT));
    const hid_t space = check(file, H5Aget_space(attribute));
    check(file, H5Sget_simple_extent_npoints(space) == 1 ? H5Aread(attribute, type, value) : -1);
    release(file, space);
    release(file, attribute);
}

void db_hdf_read_text(DbHdf *file, const char *name, char *text, size_t size) {
    *text = '\0';
    if (file->failed)
        return;
    const hid_t type = check(file, H5Tcopy(H5T_C_S1));
    check(file, H5Tset_size(type, size));
    db_hdf_transfer_scalar(file, name, type, text);
    release(file, type);
}

bool db_hdf_lacks_scalar(const DbHdf *file, const char *name) {
    return file->reading && !file->failed && H5Aexists(file->id, name) == 0;
}
