/* What a step tells the neighbouring ranks. All ranks make these calls together; on one rank alone
 * they do nothing. */
#ifndef DROPBENCH_RUN_SHARING_H
#define DROPBENCH_RUN_SHARING_H

#include "run/run.h"

DbStatus db_sharing_allocate(DbSolver *solver, DbError *error);

/* Into the nearest layer of the halo: the traces that face this rank, and the old bounds. */
void db_share_traces(DbSolver *solver);
void db_share_bounds(DbSolver *solver);

/* Into the whole halo: the state, with the subcells of troubled cells. */
DbStatus db_share_state(DbSolver *solver, DbError *error);

/* The marks of the cells that have fallen back. `on_new` learns of each that the halo lacked. */
void db_share_marks(DbSolver *solver, DbFallBack kind,
                    void (*on_new)(DbSolver *solver, size_t cell));

/* Moves the borders that troubled cells have posted to the halo into their owners' inboxes. */
DbStatus db_share_borders(DbSolver *solver, DbError *error);

#endif
