/* The errors of a table against the exact flow. Its norms are sums over cells of volume V:
 * L1 = Σ V|e| and L2 = (Σ V e²)^½. */
#ifndef DROPBENCH_SCORE_COMPARE_H
#define DROPBENCH_SCORE_COMPARE_H

#include "measure/norms.h"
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

#endif
