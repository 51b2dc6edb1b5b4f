/* A table in a text file. Opening it finds the separator, the first row of data, and the lines
 * above that could name the columns. The caller then chooses columns, and only those are read. */
#ifndef DROPBENCH_SCORE_TEXT_H
#define DROPBENCH_SCORE_TEXT_H

#include "score/fields.h"
#include "score/lines.h"
#include "score/table.h"

/* Lines that are held to judge by: the data must begin within the first so many, not counting
 * empty ones, and so many rows of them are enough. */
enum { DB_MOST_PREAMBLE = 1000, DB_SAMPLE_ROWS = 20 };

typedef struct {
    DbLineReader lines;
    DbLine held[DB_MOST_PREAMBLE];
    int held_count;
    int first_row; /* among the held lines */
    char separator;
    int count, used; /* as in DbFields, of a row of data */
    DbFields fields; /* scratch */
} DbText;

/* `text` must be zeroed or closed, and be closed whatever this returns. HDF5 is left unread. */
DbStatus db_text_open(DbText *text, FILE *file, const char *name, DbError *error);
void db_text_close(DbText *text);

/* Splits held line k < first_row into `fields`, as a header. True if it fits the data. */
bool db_text_header(DbText *text, int k);

/* Reads to the end of the file. `header` is the held line that names the columns, or −1. */
DbStatus db_text_read(DbText *text, int header, const DbSources *sources, DbTable *table,
                      DbError *error);

/* Whether a line is empty but for separators, and whether it is a comment. */
bool db_line_is_empty(const char *line);
bool db_line_is_comment(const char *line);

#endif
