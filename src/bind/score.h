/* What the files of dropbench.native.score share. */
#ifndef DROPBENCH_BIND_SCORE_H
#define DROPBENCH_BIND_SCORE_H

#include "bind/bind.h"
#include "score/table.h"

/* open(path) -> a file whose columns can be chosen and read. `more` are further methods for it. */
void db_lua_define_data_file(lua_State *lua, const luaL_Reg more[]);
int db_lua_open_data_file(lua_State *lua);

/* The table of the file at `index`, which must have been read. */
DbTable *db_lua_check_table(lua_State *lua, int index);

/* The role that the text at `index` names. */
int db_lua_check_role(lua_State *lua, int index);

#endif
