/* An interpreter's place among the ranks. Rank 0 runs the command, and the others do as its letters
 * say: see lua/dropbench/run/ranks.lua. */
#ifndef DROPBENCH_BIND_WORLD_H
#define DROPBENCH_BIND_WORLD_H

#include "bind/bind.h"
#include "mpi/world.h"

/* Also makes os.exit take the other ranks along. */
void db_lua_join_world(lua_State *lua, DbWorld *world);
DbWorld *db_lua_world(lua_State *lua);

/* Rank 0 sends each other rank the empty letter, which ends its service, and gets it back. Then
 * the world ends. If one is stuck in a shared call, all are ended by force, with this status. */
void db_dismiss_ranks(DbWorld *world, int status);

int db_lua_open_world(lua_State *lua);

#endif
