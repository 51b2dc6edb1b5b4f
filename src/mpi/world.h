/* The processes that mpirun or srun has started. This folder is the only one that includes mpi.h,
 * and is part of the program, not of the library. */
#ifndef DROPBENCH_MPI_WORLD_H
#define DROPBENCH_MPI_WORLD_H

#include "base/ranks.h"

typedef struct DbGroup DbGroup;

typedef struct {
    int rank, count;
    int on_this_node;
    DbGroup *groups; /* [how many of the first ranks] */
} DbWorld;

/* Starts MPI only if a launcher has started several processes, and DROPBENCH_MPI is not 0.
 * Sets the default number of threads. */
DbStatus db_world_start(DbWorld *world, DbError *error);
void db_world_end(DbWorld *world);

/* Ends every process at once. */
_Noreturn void db_world_abort(int status);

/* The first `count` ranks, which all call this together. */
DbRanks db_world_first(const DbWorld *world, int count);

/* Letters between two ranks, apart from the messages of any run. Waiting for one takes next to no
 * processor time; it gives the letter's length, or −1 when the seconds have passed. */
void db_world_send(int to, const char *letter, int length);
int db_world_await(int from, double seconds);
void db_world_receive(int from, char *letter, int length);

#endif
