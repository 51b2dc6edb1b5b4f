/* dropbench.native.score */
#include "bind/bind.h"

int db_lua_open_score(lua_State *lua) {
    lua_newtable(lua);
    return 1;
}
