/* The distinct values that a coordinate takes, and the order of the rows by position. */
#ifndef DROPBENCH_SCORE_LEVELS_H
#define DROPBENCH_SCORE_LEVELS_H

#include "score/table.h"

typedef struct {
    size_t count;
    double *value;   /* rising */
    uint32_t *row;   /* one that has each value */
    uint32_t *level; /* of each row */
    double rounding; /* as db_table_rounding */
} DbLevels;

typedef struct {
    DbLevels along[3]; /* an axis without a column has one level, and no arrays */
    uint32_t *order;   /* the rows, x running fastest; equal points in the order of the file */
} DbSorting;

/* In linear time. The sorting must be freed whatever this returns. */
DbStatus db_sorting_init(DbSorting *sorting, const DbTable *table, int dim, DbError *error);
void db_sorting_free(DbSorting *sorting);

static inline uint32_t db_level_of(const DbLevels *levels, size_t row) {
    return levels->level ? levels->level[row] : 0;
}

#endif
