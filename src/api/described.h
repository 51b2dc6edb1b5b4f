/* The flow that a description stands for. Its keys are those of the flows in case scripts. */
#ifndef DROPBENCH_API_DESCRIBED_H
#define DROPBENCH_API_DESCRIBED_H

#include "api/words.h"
#include "exact/residual.h"

typedef struct {
    DbFlow flow;
    void (*destroy)(void *context);
    DbSystem system;
    bool initial_only;
} DbDescribed;

DbStatus db_described_create(DbWords *words, DbDescribed *described, DbError *error);

#endif
