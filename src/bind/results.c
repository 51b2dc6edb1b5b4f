/* Making the tables and objects that go to Lua. */
#include "bind/bind.h"

void db_lua_set_number(lua_State *lua, const char *key, double value) {
    lua_pushnumber(lua, value);
    lua_setfield(lua, -2, key);
}

void db_lua_set_integer(lua_State *lua, const char *key, lua_Integer value) {
    lua_pushinteger(lua, value);
    lua_setfield(lua, -2, key);
}

void db_lua_set_boolean(lua_State *lua, const char *key, bool value) {
    lua_pushboolean(lua, value);
    lua_setfield(lua, -2, key);
}

void db_lua_set_text(lua_State *lua, const char *key, const char *value) {
    lua_pushstring(lua, value);
    lua_setfield(lua, -2, key);
}

void db_lua_set_vector(lua_State *lua, const char *key, const double *values, int count) {
    lua_createtable(lua, count, 0);
    for (int k = 0; k < count; k++) {
        lua_pushnumber(lua, values[k]);
        lua_rawseti(lua, -2, k + 1);
    }
    lua_setfield(lua, -2, key);
}

void db_lua_define_type(lua_State *lua, const char *type, const luaL_Reg methods[]) {
    luaL_newmetatable(lua, type);
    luaL_setfuncs(lua, methods, 0);
    lua_pushvalue(lua, -1);
    lua_setfield(lua, -2, "__index");
    lua_pop(lua, 1);
}
