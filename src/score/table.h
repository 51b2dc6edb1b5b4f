/* The columns of a user's file that have a meaning here, each under its role. */
#ifndef DROPBENCH_SCORE_TABLE_H
#define DROPBENCH_SCORE_TABLE_H

#include "base/flow.h"

#include <stddef.h>
#include <stdint.h>

enum { DB_MOST_ROWS = 20000000 };

/* What can be scored: the primitive variables, the conserved ones that differ from them, and ρ. */
enum {
    DB_CONSERVED = DB_VARIABLES,
    DB_MIXTURE_DENSITY = DB_CONSERVED + DB_ALPHA,
    DB_QUANTITIES,
};

/* The roles begin with the quantities. */
enum {
    DB_ROLE_X = DB_QUANTITIES,
    DB_ROLE_DX = DB_ROLE_X + 3,
    DB_ROLE_VOLUME = DB_ROLE_DX + 3,
    DB_ROLE_TROUBLED,
    DB_ROLE_TIME,
    DB_ROLE_KINETIC_ENERGY,
    DB_ROLES
};

const char *db_role_name(int role);

static inline char db_axis_name(int axis) {
    return "xyz"[axis];
}

/* Which of a file's columns, counted from 0, has each role; −1 for none. */
typedef struct {
    int of[DB_ROLES];
} DbSources;

typedef struct {
    double *values; /* all finite; NULL if no column has the role */
    int digits;     /* the most significant digits that a value was written with */
} DbColumn;

typedef struct {
    const char *name; /* of the file */
    size_t rows;
    uint32_t *lines; /* where each row stands; its number, in a file without lines */
    bool has_lines;
    DbColumn column[DB_ROLES];
} DbTable;

/* Makes room for `rows` in each column that has a source. */
DbStatus db_table_reserve(DbTable *table, const DbSources *sources, size_t rows, DbError *error);
void db_table_free(DbTable *table);

/* Overwrites one row with another. */
void db_table_move_row(DbTable *table, size_t from, size_t to);

/* How far rounding, to decimals or to float32, may have moved any value of a column. */
double db_table_rounding(const DbTable *table, int role);

/* "fine.csv:12" or "fine.hdf, row 11" */
typedef struct {
    char text[192];
} DbPlace;

DbPlace db_table_place(const DbTable *table, size_t row);

#endif
