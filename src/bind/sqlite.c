/* dropbench.native.sqlite */
#include "bind/bind.h"

int db_lua_open_sqlite(lua_State *lua) {
    lua_newtable(lua);
    return 1;
}
