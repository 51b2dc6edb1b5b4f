#ifndef DROPBENCH_BIND_COPIES_H
#define DROPBENCH_BIND_COPIES_H

#include "bind/bind.h"

/* hardware.load_copy */
int db_lua_load_copy(lua_State *lua);

#endif
