#ifndef DROPBENCH_BIND_ADDED_H
#define DROPBENCH_BIND_ADDED_H

#include "bind/bind.h"
#include "exact/added.h"

/* The field `added` of the table at `keys`, or NULL. It lasts while what this pushes is left on
 * the stack. */
const DbAdded *db_lua_push_added(lua_State *lua, int keys);

#endif
