/* Ranks within one process, so that any build can verify how a mesh is shared. Each is a thread,
 * and they take turns: one runs until it waits for a message. So they may all use Lua and HDF5. */
#ifndef DROPBENCH_BIND_TURNS_H
#define DROPBENCH_BIND_TURNS_H

#include "base/ranks.h"

enum { DB_MOST_IN_TURN = 8 };

/* False, with nothing run, if the threads cannot be started. Ranks that all wait end the program.
 */
bool db_run_in_turn(int count, void (*task)(void *context, DbRanks *ranks), void *context);

#endif
