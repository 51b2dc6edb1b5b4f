/* How many blocks each thread takes. Cores differ in speed, by design or because they are shared,
 * so the shares follow the times that they have taken. No result depends on them. */
#ifndef DROPBENCH_RUN_BALANCE_H
#define DROPBENCH_RUN_BALANCE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t threads;
    size_t *first;   /* [thread], and then the number of blocks */
    double *seconds; /* [thread]: spent on its share in the last `steps` */
    size_t steps;
} DbBalance;

/* Equal shares, of at least one block. */
DbStatus db_balance_init(DbBalance *balance, size_t blocks, int threads, DbError *error);
void db_balance_free(DbBalance *balance);

/* Counts a step. True if the shares have changed. */
bool db_balance_revise(DbBalance *balance);

#endif
