/* The errors of a table against the exact flow. The norms are those of measure/errors.h:
 * L1 = Σ V|e| and L2 = (Σ V e²)^½, over cells of volume V, are not divided by the domain's size. */
#ifndef DROPBENCH_SCORE_COMPARE_H
#define DROPBENCH_SCORE_COMPARE_H

#include "measure/errors.h"
#include "score/reference.h"

typedef struct {
    bool known; /* given, or derived from what is given, and finite in every row */
    DbNorms norms;
    size_t worst;   /* the row with the largest error */
    double largest; /* of the exact values, in size */
    /* L2 norms over a sample of the rows, to tell why an error is large: */
    double error;    /* of the error itself */
    double swapped;  /* of the error, if points were averages and averages points; or NaN */
    double contrast; /* of the exact values about their mean */
} DbScore;

/* `averaged` says what all rows are, other than those marked as troubled, which are averages. If
 * `errors` is not NULL, it gets the signed error of the quantity `shown` in each row. */
typedef struct {
    const DbCells *cells;
    const DbReference *reference;
    bool averaged;
    int shown;
    double *errors;
} DbComparison;

DbStatus db_compare(const DbComparison *comparison, DbScore scores[DB_QUANTITIES], DbError *error);

/* The quantities of one row: those in the table, those that follow from them, and NaN. */
void db_row_quantities(const DbTable *table, const DbReference *reference, size_t row,
                       double quantities[DB_QUANTITIES]);

/* Paints errors on nx × ny pixels, x running fastest, in the xy plane through the centre of the
 * domain. A pixel gets the largest error of the cells that touch it, and NaN if none does. */
void db_paint_errors(const DbCells *cells, const double *errors, int nx, int ny, double *pixels);

/* Whether the centre of the domain lies within a cell's extent along the axes from `axis` on. */
bool db_cell_is_central(const DbDomain *domain, const DbCell *cell, int axis);

#endif
