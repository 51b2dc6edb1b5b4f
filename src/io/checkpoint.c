#include "io/checkpoint.h"

#include "io/hdf.h"
#include "solver/resume.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const DATASETS[] = {[DB_AT_NODES] = "nodes", [DB_AT_SUBCELLS] = "subcells"};

enum { PIECE_LENGTH = 1 << 18 };

/* Consecutive cells of one rank, on their way to the file or from it. */
typedef struct {
    int owner;
    size_t first, count; /* as their owner numbers them */
    size_t room;
    size_t points[2], fields; /* of a cell; [DbPoints] */
    size_t before[2];         /* rows of the file that earlier pieces fill, in cells */
    uint8_t *troubled;
    double *values[2];
} Piece;

static void free_piece(Piece *piece) {
    free(piece->troubled);
    free(piece->values[DB_AT_NODES]);
    free(piece->values[DB_AT_SUBCELLS]);
}

static DbStatus new_piece(Piece *piece, const DbLayout *layout, DbError *error) {
    const size_t fields = layout->physics.fields;
    const size_t room = 1 + PIECE_LENGTH / (layout->subcell_count * fields);
    *piece = (Piece){.room = room,
                     .points = {layout->node_count, layout->subcell_count},
                     .fields = fields,
                     .troubled = calloc(room, 1),
                     .values = {calloc(room * layout->node_count * fields, sizeof(double)),
                                calloc(room * layout->subcell_count * fields, sizeof(double))}};
    if (!piece->troubled || !piece->values[DB_AT_NODES] || !piece->values[DB_AT_SUBCELLS])
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for a checkpoint");
    return DB_OK;
}

static bool has_values(const Piece *piece, size_t k, DbPoints points) {
    return points == DB_AT_NODES || piece->troubled[k];
}

static size_t cells_with_values(const Piece *piece, DbPoints points) {
    size_t count = 0;
    for (size_t k = 0; k < piece->count; k++)
        count += has_values(piece, k, points);
    return count;
}

/* Moves on through the mesh; false at its end. */
static bool next_piece(Piece *piece, const DbMesh *mesh) {
    for (DbPoints points = DB_AT_NODES; points <= DB_AT_SUBCELLS; points++)
        piece->before[points] += cells_with_values(piece, points);
    for (piece->first += piece->count; piece->owner < mesh->ranks.count; piece->owner++) {
        const size_t cells = (size_t)db_mesh_slab(mesh, piece->owner).layers * mesh->layer_cells;
        piece->count = cells - piece->first < piece->room ? cells - piece->first : piece->room;
        if (piece->count > 0)
            return true;
        piece->first = 0;
    }
    return false;
}

static void pass_piece(const DbRanks *ranks, int from, int to, const Piece *piece) {
    db_ranks_pass(ranks, from, to, piece->troubled, piece->count);
    for (DbPoints points = DB_AT_NODES; points <= DB_AT_SUBCELLS; points++)
        db_ranks_pass(ranks, from, to, piece->values[points],
                      cells_with_values(piece, points) * piece->points[points] * piece->fields *
                          sizeof(double));
}

/* Writes or reads, as the file was opened. The flags come first, since they count the subcells. */
static void transfer_piece(DbHdf *file, const Piece *piece) {
    db_hdf_transfer_rows(file, "troubled", H5T_NATIVE_UINT8, piece->before[DB_AT_NODES],
                         piece->count, piece->troubled);
    for (DbPoints points = DB_AT_NODES; points <= DB_AT_SUBCELLS; points++)
        db_hdf_transfer_rows(file, DATASETS[points], H5T_NATIVE_DOUBLE,
                             piece->before[points] * piece->points[points],
                             cells_with_values(piece, points) * piece->points[points],
                             piece->values[points]);
}

/* A count that release 1.0 did not keep stays 0. */
static void transfer_later_count(DbHdf *file, const char *name, int64_t *count) {
    if (!db_hdf_lacks_scalar(file, name))
        db_hdf_transfer_scalar(file, name, H5T_NATIVE_INT64, count);
}

static void transfer_past(DbHdf *file, DbPast *past) {
    db_hdf_transfer_scalar(file, "time", H5T_NATIVE_DOUBLE, &past->time);
    db_hdf_transfer_scalar(file, "first_dt", H5T_NATIVE_DOUBLE, &past->first_dt);
    db_hdf_transfer_scalar(file, "step_seconds", H5T_NATIVE_DOUBLE, &past->step_seconds);
    db_hdf_transfer_scalar(file, "troubled_mean", H5T_NATIVE_DOUBLE, &past->troubled_mean);
    db_hdf_transfer_scalar(file, "troubled_max", H5T_NATIVE_DOUBLE, &past->troubled_max);
    db_hdf_transfer_scalar(file, "steps", H5T_NATIVE_INT64, &past->steps);
    db_hdf_transfer_scalar(file, "first_order_cells", H5T_NATIVE_INT64, &past->counts.first_order);
    transfer_later_count(file, "scaled_cells", &past->counts.scaled);
    transfer_later_count(file, "tvd_cells", &past->counts.tvd);
    db_hdf_transfer_rows(file, "inflow", H5T_NATIVE_INT64, 0, DB_BALANCED, past->inflow);
}

static void fill_piece(const DbSolver *solver, const Piece *piece) {
    for (size_t k = 0; k < piece->count; k++)
        piece->troubled[k] = db_solver_is_troubled(solver, piece->first + k);
    for (DbPoints points = DB_AT_NODES; points <= DB_AT_SUBCELLS; points++)
        for (size_t k = 0, place = 0; k < piece->count; k++)
            if (has_values(piece, k, points))
                db_solver_get_cell(solver, piece->first + k, points,
                                   piece->values[points] +
                                       place++ * piece->points[points] * piece->fields);
}

static DbStatus empty_piece(DbSolver *solver, const Piece *piece, DbError *error) {
    for (DbPoints points = DB_AT_NODES; points <= DB_AT_SUBCELLS; points++)
        for (size_t k = 0, place = 0; k < piece->count; k++)
            if (has_values(piece, k, points))
                DB_TRY(db_solver_put_cell(solver, piece->first + k, points,
                                          piece->values[points] +
                                              place++ * piece->points[points] * piece->fields,
                                          error));
    return DB_OK;
}

static size_t count_troubled(const DbSolver *solver) {
    const DbMesh *mesh = &db_solver_layout(solver)->mesh;
    int64_t count = 0;
    for (size_t cell = 0; cell < mesh->cells; cell++)
        count += db_solver_is_troubled(solver, cell);
    return (size_t)db_ranks_total(&mesh->ranks, count);
}

typedef struct {
    char text[DB_MOST_VARIABLES * (DB_VARIABLE_NAME_SIZE + 1)];
} Names;

/* The stored fields that a script has added, such as "phi, psi3". */
static Names extra_fields(const DbPhysics *physics) {
    const DbExtension *extension = physics->model.extension;
    Names names = {0};
    for (int k = 0, length = 0; extension && k < extension->stored; k++)
        length +=
            snprintf(names.text + length, sizeof names.text - (size_t)length, "%s%s",
                     k > 0 ? ", " : "", physics->variables->of[extension->variable[k]].conserved);
    return names;
}

static void write_all(DbHdf *file, const DbSolver *solver, DbNotes notes, Piece *piece) {
    const DbMesh *mesh = &db_solver_layout(solver)->mesh;
    const size_t cells[2] = {db_box_count(mesh->box), count_troubled(solver)};
    DbPast past = db_solver_past(solver);
    db_hdf_add_attribute(file, "/", "cells", H5T_NATIVE_INT, mesh->dim, mesh->box.extent);
    const Names extra = extra_fields(&db_solver_layout(solver)->physics);
    if (*extra.text)
        db_hdf_add_text(file, "/", "extra_fields", extra.text);
    db_hdf_add_plain_dataset(file, "inflow", H5T_NATIVE_INT64, DB_BALANCED, DB_SUM_WORDS);
    transfer_past(file, &past);
    db_hdf_add_plain_dataset(file, "notes", H5T_NATIVE_UINT8, notes.length, 1);
    db_hdf_write_rows(file, "notes", H5T_NATIVE_UINT8, 0, notes.length, notes.bytes);
    db_hdf_add_plain_dataset(file, "troubled", H5T_NATIVE_UINT8, cells[DB_AT_NODES], 1);
    for (DbPoints points = DB_AT_NODES; points <= DB_AT_SUBCELLS; points++)
        db_hdf_add_plain_dataset(file, DATASETS[points], H5T_NATIVE_DOUBLE,
                                 cells[points] * piece->points[points], (int)piece->fields);
    while (next_piece(piece, mesh)) {
        if (piece->owner == mesh->ranks.rank)
            fill_piece(solver, piece);
        pass_piece(&mesh->ranks, piece->owner, 0, piece);
        transfer_piece(file, piece);
    }
}

DbStatus db_checkpoint_write(const DbSolver *solver, const char *path, DbNotes notes,
                             DbError *error) {
    const DbRanks *ranks = &db_solver_layout(solver)->mesh.ranks;
    DbHdf file = db_hdf_absent();
    Piece piece;
    DbStatus status = new_piece(&piece, db_solver_layout(solver), error);
    if (status == DB_OK && ranks->rank == 0)
        status = db_hdf_create_sealed(&file, path, DB_CHECKPOINT_FORMAT, error);
    status = db_ranks_agree(ranks, status, error);
    if (status == DB_OK)
        write_all(&file, solver, notes, &piece);
    free_piece(&piece);
    return db_ranks_agree(ranks, db_hdf_finish(&file, status, error), error);
}

DbStatus db_checkpoint_read_notes(const char *path, DbNotes *notes, DbError *error) {
    DbHdf file;
    DB_TRY(db_hdf_open_sealed(&file, path, DB_CHECKPOINT_FORMAT, error));
    const DbHdfShape shape = db_hdf_shape(&file, "notes");
    const size_t length = shape.rows;
    char *bytes = calloc(length + 1, shape.columns);
    if (bytes)
        db_hdf_transfer_rows(&file, "notes", H5T_NATIVE_UINT8, 0, length, bytes);
    const DbStatus status = db_hdf_finish(
        &file, bytes ? DB_OK : DB_FAIL(error, DB_NO_MEMORY, "no memory to read %s", path), error);
    if (status == DB_OK)
        *notes = (DbNotes){bytes, length};
    else
        free(bytes);
    return status;
}

static DbStatus check_fields(DbHdf *file, const DbPhysics *physics, DbError *error) {
    const Names own = extra_fields(physics);
    Names stored = {0};
    if (!db_hdf_lacks_scalar(file, "extra_fields"))
        db_hdf_read_text(file, "extra_fields", stored.text, sizeof stored.text);
    if (strcmp(stored.text, own.text) == 0)
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT,
                   "%s is of another model: it has %s%.150s, and this run has %s%.150s", file->path,
                   *stored.text ? "the extra fields " : "no extra fields", stored.text,
                   *own.text ? "" : "none", own.text);
}

/* Rows of another width would overrun the buffers. */
static DbStatus check_shapes(DbHdf *file, const DbLayout *layout, DbError *error) {
    const size_t nodes = db_box_count(layout->mesh.box) * layout->node_count;
    const size_t fields = layout->physics.fields;
    const DbHdfShape stored = db_hdf_shape(file, DATASETS[DB_AT_NODES]);
    if (stored.rows == nodes && stored.columns == fields &&
        db_hdf_shape(file, DATASETS[DB_AT_SUBCELLS]).columns == fields &&
        db_hdf_shape(file, "troubled").columns == 1 &&
        db_hdf_shape(file, "inflow").columns == DB_SUM_WORDS)
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT,
                   "%s holds %zu nodes of %zu fields, and this run has %zu of %zu", file->path,
                   stored.rows, stored.columns, nodes, fields);
}

/* A rank that fails goes on taking its pieces, so that none waits for it. */
static DbStatus read_all(DbHdf *file, DbSolver *solver, DbPast *past, Piece *piece,
                         DbError *error) {
    const DbMesh *mesh = &db_solver_layout(solver)->mesh;
    DbStatus status = DB_OK;
    transfer_past(file, past);
    db_ranks_broadcast(&mesh->ranks, 0, past, sizeof *past);
    while (next_piece(piece, mesh)) {
        transfer_piece(file, piece);
        pass_piece(&mesh->ranks, 0, piece->owner, piece);
        if (piece->owner == mesh->ranks.rank && status == DB_OK)
            status = empty_piece(solver, piece, error);
    }
    return status;
}

DbStatus db_checkpoint_read(DbSolver *solver, const char *path, DbError *error) {
    const DbLayout *layout = db_solver_layout(solver);
    const DbRanks *ranks = &layout->mesh.ranks;
    DbHdf file = db_hdf_absent();
    DbPast past = {0};
    Piece piece;
    DbStatus status = new_piece(&piece, layout, error);
    if (status == DB_OK && ranks->rank == 0)
        status = db_hdf_open_sealed(&file, path, DB_CHECKPOINT_FORMAT, error);
    if (status == DB_OK && ranks->rank == 0)
        status = check_fields(&file, &layout->physics, error);
    if (status == DB_OK && ranks->rank == 0)
        status = check_shapes(&file, layout, error);
    status = db_ranks_agree(ranks, status, error);
    if (status == DB_OK)
        status = read_all(&file, solver, &past, &piece, error);
    free_piece(&piece);
    DB_TRY(db_ranks_agree(ranks, db_hdf_finish(&file, status, error), error));
    return db_solver_resume(solver, &past, error);
}
