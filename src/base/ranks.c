#include "base/ranks.h"

#include <math.h>

void db_ranks_add(const DbRanks *ranks, int64_t *values, size_t count) {
    if (ranks->transport)
        ranks->transport->add(ranks->group, values, count);
}

void db_ranks_maximise(const DbRanks *ranks, double *values, size_t count) {
    if (ranks->transport)
        ranks->transport->maximise(ranks->group, values, count);
}

int64_t db_ranks_total(const DbRanks *ranks, int64_t value) {
    db_ranks_add(ranks, &value, 1);
    return value;
}

/* Added as integers, the bits of −0 and of NaN arrive as they left. */
void db_ranks_overlay(const DbRanks *ranks, double *values, size_t count) {
    db_ranks_add(ranks, (void *)values, count);
}

void db_ranks_broadcast(const DbRanks *ranks, int from, void *data, size_t bytes) {
    if (ranks->transport)
        ranks->transport->broadcast(ranks->group, from, data, bytes);
}

void db_ranks_pass(const DbRanks *ranks, int from, int to, void *data, size_t bytes) {
    const bool incoming = ranks->rank == to;
    if (from != to && (incoming || ranks->rank == from))
        ranks->transport->exchange(ranks->group,
                                   &(DbMessage){incoming ? from : to, incoming, data, bytes}, 1);
}

int db_ranks_first(const DbRanks *ranks, bool holds) {
    double negated = holds ? -(double)ranks->rank : -HUGE_VAL;
    db_ranks_maximise(ranks, &negated, 1);
    return isfinite(negated) ? (int)-negated : -1;
}

DbStatus db_ranks_first_failure(const DbRanks *ranks, DbStatus status, DbError *error) {
    const int first = db_ranks_first(ranks, status != DB_OK);
    if (first >= 0) {
        db_ranks_broadcast(ranks, first, &status, sizeof status);
        db_ranks_broadcast(ranks, first, error, sizeof *error);
    }
    return status;
}
