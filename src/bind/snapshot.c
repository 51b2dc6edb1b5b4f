/* solver:write_snapshot(path) */
#include "io/snapshot.h"
#include "bind/solver.h"

#include <string.h>

int db_lua_write_snapshot(lua_State *lua) {
    const DbSolver *solver = db_lua_check_solver(lua);
    if (lua_type(lua, 2) != LUA_TSTRING || strlen(lua_tostring(lua, 2)) != lua_rawlen(lua, 2))
        db_lua_raise(lua, "a snapshot needs the name of a file");
    DbError error;
    db_lua_raise_unless_ok(lua, db_snapshot_write(solver, lua_tostring(lua, 2), &error), &error);
    return 0;
}
