/* Takes any bytes through the reader and the recognition of meshes, for the fuzzer and for the
 * test that replays what it found. Whatever is accepted must cover the domain. */
#ifndef DROPBENCH_TESTS_SCORE_EXERCISE_H
#define DROPBENCH_TESTS_SCORE_EXERCISE_H

#include "score/recognition.h"
#include "score/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum { REFUSED, ACCEPTED, BROKEN } Outcome;

typedef struct {
    DbDomain domain;
    int count, role[6]; /* of the first columns */
    bool ghosts;
} Use;

static const Use USES[] = {
    {{1, {0}, {1}, {false}, {false}}, 2, {DB_ROLE_X, DB_P}, false},
    {{2, {0, 0}, {1, 1}, {true, false}, {false}}, 3, {DB_ROLE_X, DB_ROLE_X + 1, DB_P}, true},
    {{2, {0, 0}, {1, 1}, {true, true}, {false, true}},
     3,
     {DB_ROLE_X, DB_ROLE_X + 1, DB_ROLE_VOLUME},
     false},
    {{2, {0, 0}, {1, 1}, {false}, {false}},
     4,
     {DB_ROLE_X, DB_ROLE_X + 1, DB_ROLE_DX, DB_ROLE_DX + 1},
     false},
    {{3, {0, 0, 0}, {1, 1, 1}, {true}, {false}},
     3,
     {DB_ROLE_X, DB_ROLE_X + 1, DB_ROLE_X + 2},
     false},
};
enum { USE_COUNT = sizeof USES / sizeof *USES };

static bool covers_domain(const DbCells *cells) {
    double volume = 0;
    for (size_t row = 0; row < cells->count; row++) {
        const DbCell cell = db_cells_at(cells, row);
        volume += cell.volume;
        for (int axis = 0; axis < cells->domain.dim; axis++)
            if (!(fabs(cell.x[axis] - 0.5) <= 0.5001 && cell.width[axis] > 0))
                return false;
    }
    return fabs(volume - 1) <= (cells->kind == DB_UNIFORM ? 1e-9 : 3e-3);
}

static DbStatus use_text(DbText *text, const Use *use, DbTable *table, DbCells *cells,
                         DbError *error) {
    int header = -1;
    for (int k = 0; k < text->first_row; k++)
        header = db_text_header(text, k) ? k : header;
    DbSources sources;
    for (int role = 0; role < DB_ROLES; role++)
        sources.of[role] = -1;
    for (int k = 0; k < use->count && k < text->count; k++)
        sources.of[use->role[k]] = k;
    DB_TRY(db_text_read(text, header, &sources, table, error));
    DB_TRY(db_cells_confine(table, &use->domain, use->ghosts ? DB_DROP_GHOSTS : DB_REFUSE_GHOSTS,
                            error));
    return db_cells_recognise(cells, table, &use->domain, error);
}

/* A refusal must name the file. */
static Outcome exercise(const void *bytes, size_t size, const Use *use, DbError *error) {
    FILE *file = size > 0 ? fmemopen((void *)bytes, size, "rb") : fopen("/dev/null", "rb");
    static DbText room; /* the sanitizers are slow to hand out this much */
    DbText *text = &room;
    if (!file)
        abort();
    DbTable table = {0};
    DbCells cells = {0};
    *error = (DbError){"sample is HDF5"};
    const bool accepted = db_text_open(text, file, "sample", error) == DB_OK &&
                          !text->lines.is_hdf5 &&
                          use_text(text, use, &table, &cells, error) == DB_OK;
    const bool sound = accepted ? covers_domain(&cells) : strstr(error->message, "sample") != NULL;
    db_table_free(&table);
    db_text_close(text);
    (void)fclose(file);
    return !sound ? BROKEN : accepted ? ACCEPTED : REFUSED;
}

#endif
