/* The lines of a text file, as UTF-8, whatever saved it: with or without a byte-order mark, in
 * UTF-16, and with LF, CRLF or CR. A legacy code page passes as it is; numbers are ASCII in all. */
#ifndef DROPBENCH_SCORE_LINES_H
#define DROPBENCH_SCORE_LINES_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { DB_LONGEST_LINE = 65536, DB_MOST_LINES = 100000000 };

typedef struct {
    char *text;      /* NULL after the last line */
    uint32_t number; /* from 1 */
    bool ended;      /* only the last line of a file can lack its end */
} DbLine;

typedef struct {
    FILE *file;
    const char *name;
    enum { DB_BYTES, DB_UTF16_LITTLE, DB_UTF16_BIG } encoding;
    bool is_hdf5, after_return;
    uint32_t count;
    size_t next, filled;
    unsigned char buffer[DB_LONGEST_LINE];
    char text[DB_LONGEST_LINE + 4];
} DbLineReader;

/* Never seeks, so the file may be a pipe. `name` is for messages. */
DbStatus db_lines_open(DbLineReader *lines, FILE *file, const char *name, DbError *error);

/* The text is valid until the next call. */
DbStatus db_lines_next(DbLineReader *lines, DbLine *line, DbError *error);

#endif
