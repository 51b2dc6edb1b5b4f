#include "score/stored.h"

#include "io/hdf.h"
#include "io/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static void release(hid_t id) {
    if (id > 0)
        (void)H5Idec_ref(id);
}

/* Reads an attribute of the root that has at most `most` values. Returns how many, or 0. */
static int read_numbers(hid_t file, const char *name, hid_t type, int most, void *values) {
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    const bool read = count >= 1 && count <= most && H5Aread(attribute, type, values) >= 0;
    release(space);
    release(attribute);
    return read ? (int)count : 0;
}

/* We write text of fixed length, and h5py writes it of variable length. */
static void read_text(hid_t file, const char *name, char *text, size_t size) {
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT), type = H5Aget_type(attribute);
    char *variable = NULL;
    memset(text, 0, size);
    if (H5Tis_variable_str(type) > 0) {
        if (read_numbers(file, name, type, 1, &variable) && variable)
            (void)snprintf(text, size, "%s", variable);
        (void)H5free_memory(variable);
    } else if (H5Tget_class(type) == H5T_STRING && H5Tget_size(type) < size) {
        read_numbers(file, name, type, 1, text);
    }
    release(type);
    release(attribute);
}

static DbStatus check_version(const DbStored *stored, DbFormat known, DbError *error) {
    int version = 0;
    if (!read_numbers(stored->file, "version", H5T_NATIVE_INT, 1, &version) || version < 1)
        return DB_FAIL(error, DB_BAD_INPUT, "%s is damaged: it has no version", stored->name);
    if (version > known.version)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "%s is a %s of version %d, but this dropbench reads up to version %d; use "
                       "a newer dropbench",
                       stored->name, known.name, version, known.version);
    return DB_OK;
}

static DbStatus read_lattice(DbStored *stored, DbError *error) {
    DbLattice lattice = {.cells = db_cube(3, 1)};
    const hid_t file = stored->file;
    const int dim = read_numbers(file, "subcells", H5T_NATIVE_INT, 3, lattice.cells.extent);
    stored->cells = db_cube(3, 1);
    bool sound = dim > 0 &&
                 read_numbers(file, "cells", H5T_NATIVE_INT, 3, stored->cells.extent) == dim &&
                 read_numbers(file, "lower", H5T_NATIVE_DOUBLE, 3, lattice.lower) == dim &&
                 read_numbers(file, "upper", H5T_NATIVE_DOUBLE, 3, lattice.upper) == dim;
    double rows = 1;
    for (int axis = 0; axis < dim; axis++) {
        sound = sound && lattice.cells.extent[axis] > 0 && stored->cells.extent[axis] > 0;
        rows *= lattice.cells.extent[axis];
        (void)snprintf(stored->names[stored->count++], DB_NAME_SIZE, "%c", db_axis_name(axis));
    }
    if (!sound)
        return DB_FAIL(error, DB_BAD_INPUT, "%s is damaged: it has no mesh", stored->name);
    if (rows > DB_MOST_ROWS)
        return DB_FAIL(error, DB_BAD_INPUT, "%s has more than %d rows", stored->name, DB_MOST_ROWS);
    lattice.dim = dim;
    stored->lattice = lattice;
    /* Only finite volumes are not divided. */
    const bool divided = lattice.cells.extent[0] != stored->cells.extent[0];
    (void)snprintf(stored->values, sizeof stored->values, "%s", divided ? "points" : "averages");
    return DB_OK;
}

/* Links to other files are not followed. What cannot be opened may be a damaged column, so it is
 * listed, and refused if it is chosen. */
static herr_t add_name(hid_t group, const char *name, const H5L_info_t *link, void *data) {
    DbStored *stored = data;
    if (link->type != H5L_TYPE_HARD || strlen(name) >= DB_NAME_SIZE)
        return 0;
    const hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    const bool is_column = object < 0 || H5Iget_type(object) == H5I_DATASET;
    release(object);
    if (!is_column)
        return 0;
    if (stored->count == DB_MOST_DATASETS)
        return 1;
    (void)snprintf(stored->names[stored->count++], DB_NAME_SIZE, "%s", name);
    return 0;
}

/* Where there are locks, HDF5 uses them to refuse a file that another solver is still writing. */
static hid_t open_file(const char *path) {
    const int trial = open(path, O_RDONLY);
    const bool no_locks =
        trial >= 0 && flock(trial, LOCK_SH | LOCK_NB) != 0 && db_means_no_locks(errno);
    if (trial >= 0)
        close(trial);
    const hid_t access = no_locks ? db_hdf_access_without_locks() : H5P_DEFAULT;
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    release(access);
    return file;
}

static DbStatus open_quietly(DbStored *stored, const char *path, DbError *error) {
    stored->file = open_file(path);
    if (stored->file < 0)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "cannot open %s as HDF5: it is cut off, damaged, or still being written",
                       stored->name);
    char format[DB_NAME_SIZE];
    read_text(stored->file, "format", format, sizeof format);
    read_text(stored->file, "values", stored->values, sizeof stored->values);
    read_numbers(stored->file, "time", H5T_NATIVE_DOUBLE, 1, &stored->time);
    const bool snapshot = strcmp(format, DB_SNAPSHOT_FORMAT.name) == 0;
    if (snapshot) {
        DB_TRY(check_version(stored, DB_SNAPSHOT_FORMAT, error));
        DB_TRY(read_lattice(stored, error));
    } else if (strcmp(format, DB_EXPORT_FORMAT.name) == 0) {
        DB_TRY(check_version(stored, DB_EXPORT_FORMAT, error));
    } else if (strncmp(format, "dropbench-", strlen("dropbench-")) == 0) {
        return DB_FAIL(error, DB_BAD_INPUT, "%s is neither a snapshot nor an export", stored->name);
    }
    stored->group = H5Gopen2(stored->file, snapshot ? DB_VTKHDF_CELLS : "/", H5P_DEFAULT);
    const herr_t ending =
        H5Literate(stored->group, H5_INDEX_NAME, H5_ITER_INC, NULL, add_name, stored);
    if (ending > 0)
        return DB_FAIL(error, DB_BAD_INPUT, "%s has more than %d datasets", stored->name,
                       DB_MOST_DATASETS);
    if (ending < 0 || stored->count == 0)
        return DB_FAIL(error, DB_BAD_INPUT, "%s has no datasets in %s, where its columns should be",
                       stored->name, snapshot ? DB_VTKHDF_CELLS : "its root group");
    return DB_OK;
}

DbStatus db_stored_open(DbStored *stored, const char *path, const char *name, DbError *error) {
    *stored = (DbStored){.name = name, .time = NAN};
    DbStatus status;
    (void)H5dont_atexit(); /* as in io/hdf.c; it counts only before the first other call */
    H5E_BEGIN_TRY {
        status = open_quietly(stored, path, error);
    }
    H5E_END_TRY
    return status;
}

/* Negative if the dataset cannot be opened. */
static hssize_t size_of(const DbStored *stored, int source) {
    if (source < stored->lattice.dim)
        return (hssize_t)db_box_count(stored->lattice.cells);
    const hid_t dataset = H5Dopen2(stored->group, stored->names[source], H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset);
    const hssize_t size = H5Sget_simple_extent_npoints(space);
    release(space);
    release(dataset);
    return size;
}

static DbStatus count_rows(const DbStored *stored, const DbSources *sources, size_t *rows,
                           DbError *error) {
    const char *first = NULL;
    for (int role = 0; role < DB_ROLES; role++) {
        if (sources->of[role] < 0)
            continue;
        const char *name = stored->names[sources->of[role]];
        const hssize_t size = size_of(stored, sources->of[role]);
        if (size < 0)
            return DB_FAIL(error, DB_BAD_INPUT, "%s is damaged: cannot open %s", stored->name,
                           name);
        if (size < 1 || size > DB_MOST_ROWS)
            return DB_FAIL(error, DB_BAD_INPUT, "%s: %s must have from 1 to %d values",
                           stored->name, name, DB_MOST_ROWS);
        if (first && (size_t)size != *rows)
            return DB_FAIL(error, DB_BAD_INPUT,
                           "%s: %s has %zu values, but %s has %zu; each needs one for every point",
                           stored->name, name, (size_t)size, first, *rows);
        first = name;
        *rows = (size_t)size;
    }
    return first ? DB_OK : DB_FAIL(error, DB_BAD_INPUT, "%s has no data", stored->name);
}

/* HDF5 believes the size that a file states for an element, and reads past its buffer if that is
 * wrong. Numbers have 1, 2, 4, 8 or 16 bytes. */
static bool has_number_size(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const size_t bytes = H5Tget_size(type);
    release(type);
    return bytes > 0 && 16 % bytes == 0;
}

static bool read_column(const DbStored *stored, int source, size_t rows, double *values) {
    if (source < stored->lattice.dim) {
        for (size_t row = 0; row < rows; row++) {
            double x[3];
            db_lattice_centre(&stored->lattice, row, x);
            values[row] = x[source];
        }
        return true;
    }
    const hid_t dataset = H5Dopen2(stored->group, stored->names[source], H5P_DEFAULT);
    const bool read = has_number_size(dataset) && H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL,
                                                          H5S_ALL, H5P_DEFAULT, values) >= 0;
    release(dataset);
    return read;
}

static DbStatus read_quietly(const DbStored *stored, const DbSources *sources, DbTable *table,
                             DbError *error) {
    DB_TRY(count_rows(stored, sources, &table->rows, error));
    DB_TRY(db_table_reserve(table, sources, table->rows, error));
    for (size_t row = 0; row < table->rows; row++)
        table->lines[row] = (uint32_t)row + 1;
    for (int role = 0; role < DB_ROLES; role++) {
        DbColumn *column = &table->column[role];
        if (sources->of[role] < 0)
            continue;
        const char *name = stored->names[sources->of[role]];
        column->digits = DBL_DECIMAL_DIG;
        if (!read_column(stored, sources->of[role], table->rows, column->values))
            return DB_FAIL(error, DB_BAD_INPUT, "%s: cannot read %s as numbers", table->name, name);
        for (size_t row = 0; row < table->rows; row++)
            if (!isfinite(column->values[row]))
                return DB_FAIL(error, DB_BAD_INPUT, "%s: %s is not finite",
                               db_table_place(table, row).text, name);
    }
    return DB_OK;
}

DbStatus db_stored_read(const DbStored *stored, const DbSources *sources, DbTable *table,
                        DbError *error) {
    *table = (DbTable){.name = stored->name};
    DbStatus status;
    H5E_BEGIN_TRY {
        status = read_quietly(stored, sources, table, error);
    }
    H5E_END_TRY
    return status;
}

void db_stored_close(DbStored *stored) {
    release(stored->group);
    release(stored->file);
    stored->group = stored->file = H5I_INVALID_HID;
}
