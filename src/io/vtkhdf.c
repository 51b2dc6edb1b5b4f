#include "io/vtkhdf.h"

#include <stdint.h>
#include <stdlib.h>

/* VTK's line, pixel and voxel, whose corners are numbered with x fastest too. */
static const uint8_t cell_types[3] = {3, 8, 11};

enum { MOST_CORNERS = 8 };

/* Room for one chunk of any dataset */
typedef union {
    double points[DB_HDF_CHUNK][3];
    int64_t indices[DB_HDF_CHUNK * MOST_CORNERS];
    uint8_t types[DB_HDF_CHUNK];
} Chunk;

static DbBox point_box(const DbLattice *lattice) {
    DbBox points = lattice->cells;
    for (int axis = 0; axis < lattice->dim; axis++)
        points.extent[axis]++;
    return points;
}

/* The position `shift` cells beyond a member of the box. It is exact at the domain's ends. */
static void locate(const DbLattice *lattice, DbBox box, size_t index, double shift, double x[3]) {
    int at[3];
    db_box_point(box, index, at);
    for (int axis = 0; axis < 3; axis++) {
        const double share = (at[axis] + shift) / lattice->cells.extent[axis];
        x[axis] = axis < lattice->dim
                      ? (1 - share) * lattice->lower[axis] + share * lattice->upper[axis]
                      : 0;
    }
}

void db_lattice_centre(const DbLattice *lattice, size_t cell, double x[3]) {
    locate(lattice, lattice->cells, cell, 0.5, x);
}

static void list_corners(const DbLattice *lattice, size_t cell, int64_t corners[]) {
    const DbBox points = point_box(lattice), cube = db_cube(lattice->dim, 2);
    int at[3];
    db_box_point(lattice->cells, cell, at);
    const size_t first = db_box_index(points, at);
    DB_EACH_POINT(corner, cube)
        *corners++ = (int64_t)(first + db_box_index(points, corner));
}

static void add_count(DbHdf *file, const char *dataset, size_t count) {
    const int64_t value = (int64_t)count;
    db_hdf_add_dataset(file, dataset, H5T_NATIVE_INT64, 1, 1);
    db_hdf_write_rows(file, dataset, H5T_NATIVE_INT64, 0, 1, &value);
}

static void add_points(DbHdf *file, const DbLattice *lattice, Chunk *chunk) {
    const DbBox box = point_box(lattice);
    const size_t points = db_box_count(box);
    add_count(file, "/VTKHDF/NumberOfPoints", points);
    db_hdf_add_dataset(file, "/VTKHDF/Points", H5T_NATIVE_DOUBLE, points, 3);
    for (size_t first = 0; first < points && !file->failed; first += DB_HDF_CHUNK) {
        const size_t rows = db_hdf_chunk_rows(first, points);
        for (size_t row = 0; row < rows; row++)
            locate(lattice, box, first + row, 0, chunk->points[row]);
        db_hdf_write_rows(file, "/VTKHDF/Points", H5T_NATIVE_DOUBLE, first, rows, chunk->points);
    }
}

static void add_cells(DbHdf *file, const DbLattice *lattice, Chunk *chunk) {
    const size_t cells = db_box_count(lattice->cells), corners = (size_t)1 << lattice->dim;
    add_count(file, "/VTKHDF/NumberOfCells", cells);
    add_count(file, "/VTKHDF/NumberOfConnectivityIds", cells * corners);
    db_hdf_add_dataset(file, "/VTKHDF/Connectivity", H5T_NATIVE_INT64, cells * corners, 1);
    db_hdf_add_dataset(file, "/VTKHDF/Types", H5T_NATIVE_UINT8, cells, 1);
    for (size_t first = 0; first < cells && !file->failed; first += DB_HDF_CHUNK) {
        const size_t rows = db_hdf_chunk_rows(first, cells);
        for (size_t row = 0; row < rows; row++)
            list_corners(lattice, first + row, &chunk->indices[row * corners]);
        db_hdf_write_rows(file, "/VTKHDF/Connectivity", H5T_NATIVE_INT64, first * corners,
                          rows * corners, chunk->indices);
        for (size_t row = 0; row < rows; row++)
            chunk->types[row] = cell_types[lattice->dim - 1];
        db_hdf_write_rows(file, "/VTKHDF/Types", H5T_NATIVE_UINT8, first, rows, chunk->types);
    }
}

/* Where each cell's corners start in the connectivity, and where the last one's end */
static void add_offsets(DbHdf *file, const DbLattice *lattice, Chunk *chunk) {
    const size_t offsets = db_box_count(lattice->cells) + 1;
    db_hdf_add_dataset(file, "/VTKHDF/Offsets", H5T_NATIVE_INT64, offsets, 1);
    for (size_t first = 0; first < offsets && !file->failed; first += DB_HDF_CHUNK) {
        const size_t rows = db_hdf_chunk_rows(first, offsets);
        for (size_t row = 0; row < rows; row++)
            chunk->indices[row] = (int64_t)((first + row) << lattice->dim);
        db_hdf_write_rows(file, "/VTKHDF/Offsets", H5T_NATIVE_INT64, first, rows, chunk->indices);
    }
}

DbStatus db_vtkhdf_add_lattice(DbHdf *file, const DbLattice *lattice, double time, DbError *error) {
    Chunk *chunk = malloc(sizeof *chunk);
    if (chunk == NULL)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory to write %s", file->path);
    db_hdf_add_group(file, "/VTKHDF");
    db_hdf_add_attribute(file, "/VTKHDF", "Version", H5T_NATIVE_INT, 2, (const int[]){1, 0});
    db_hdf_add_text(file, "/VTKHDF", "Type", "UnstructuredGrid");
    db_hdf_add_group(file, "/VTKHDF/PointData");
    db_hdf_add_group(file, DB_VTKHDF_CELLS);
    db_hdf_add_group(file, "/VTKHDF/FieldData");
    db_hdf_add_dataset(file, "/VTKHDF/FieldData/TimeValue", H5T_NATIVE_DOUBLE, 1, 1);
    db_hdf_write_rows(file, "/VTKHDF/FieldData/TimeValue", H5T_NATIVE_DOUBLE, 0, 1, &time);
    add_points(file, lattice, chunk);
    add_cells(file, lattice, chunk);
    add_offsets(file, lattice, chunk);
    free(chunk);
    return DB_OK;
}
