/* dropbench.native.hardware */
#include "bind/bind.h"

int db_lua_open_hardware(lua_State *lua) {
    lua_newtable(lua);
    return 1;
}
