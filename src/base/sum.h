/* A sum of doubles with no rounding, held as one long fixed-point number. It does not depend on the
 * order of its terms, and so not on how a mesh is shared out. All zeros is the empty sum. */
#ifndef DROPBENCH_BASE_SUM_H
#define DROPBENCH_BASE_SUM_H

#include "base/ranks.h"

enum { DB_SUM_DIGITS = 67, DB_SUM_WORDS = DB_SUM_DIGITS + 3 };

typedef struct {
    int64_t digit[DB_SUM_DIGITS]; /* the k-th counts 2^(32 k − 1074) */
    int64_t nans, infinities[2];  /* how many terms were NaN, +∞ and −∞ */
} DbSum;

void db_sum_add(DbSum *sum, double term);
long double db_sum_value(const DbSum *sum);

/* Each sum takes in the terms of all other ranks. */
void db_sums_share(const DbRanks *ranks, DbSum *sums, size_t count);

#endif
