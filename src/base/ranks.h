/* The processes that share a run. The library reaches them through this table alone, and so needs
 * no MPI. Unless stated otherwise, every rank must make each of these calls, in the same order. */
#ifndef DROPBENCH_BASE_RANKS_H
#define DROPBENCH_BASE_RANKS_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int peer;
    bool incoming;
    void *data;
    size_t bytes; /* to send, or the most to receive */
} DbMessage;

enum { DB_MOST_MESSAGES = 72, DB_MOST_MESSAGE_BYTES = INT32_MAX };

typedef struct {
    void (*add)(const void *group, int64_t *values, size_t count);
    void (*maximise)(const void *group, double *values, size_t count);
    void (*broadcast)(const void *group, int from, void *data, size_t bytes);
    /* Concerns only the peers named. Messages between two ranks keep their order. */
    void (*exchange)(const void *group, const DbMessage *messages, size_t count);
} DbTransport;

typedef struct {
    int rank, count;
    const DbTransport *transport; /* NULL for a process on its own */
    const void *group;
} DbRanks;

/* Each value becomes its sum, or its maximum, over the ranks. No maximum may meet a NaN. */
void db_ranks_add(const DbRanks *ranks, int64_t *values, size_t count);
void db_ranks_maximise(const DbRanks *ranks, double *values, size_t count);
int64_t db_ranks_total(const DbRanks *ranks, int64_t value);

/* Gives all ranks the values of all, where each entry is set on one rank and zero on the others. */
void db_ranks_overlay(const DbRanks *ranks, double *values, size_t count);

void db_ranks_broadcast(const DbRanks *ranks, int from, void *data, size_t bytes);

/* Copies data from one rank to another. The others need not call it. */
void db_ranks_pass(const DbRanks *ranks, int from, int to, void *data, size_t bytes);

/* The lowest rank on which the condition holds, or −1. */
int db_ranks_first(const DbRanks *ranks, bool holds);

/* The status and the message of the lowest rank that has failed. */
DbStatus db_ranks_first_failure(const DbRanks *ranks, DbStatus status, DbError *error);

/* Makes a failure on any rank the failure of all. Inline, so that an analyser sees a failure stay
 * one. */
static inline DbStatus db_ranks_agree(const DbRanks *ranks, DbStatus status, DbError *error) {
    const DbStatus first = db_ranks_first_failure(ranks, status, error);
    return first != DB_OK ? first : status;
}

#endif
