/* dropbench.native.hardware: what the benchmarks measure besides time. */
#include "bench/copy.h"
#include "bench/footprint.h"
#include "bench/peaks.h"
#include "bind/bind.h"

/* peak(seconds) -> flops a second, the instructions used */
static int sample_peak(lua_State *lua) {
    const DbPeak peak = db_sample_peak(luaL_checknumber(lua, 1));
    lua_pushnumber(lua, peak.flops_per_second);
    lua_pushstring(lua, peak.instructions);
    return 2;
}

static int sample_bandwidth(lua_State *lua) {
    const int values = lua_upvalueindex(1);
    const size_t count = lua_rawlen(lua, values) / sizeof(double);
    lua_pushnumber(lua, db_sample_bandwidth(count, lua_touserdata(lua, values)));
    return 1;
}

/* stream(bytes) -> a function that gives the bytes a second of one pass over that much memory */
static int new_stream(lua_State *lua) {
    const lua_Integer bytes = luaL_checkinteger(lua, 1);
    luaL_argcheck(lua, bytes > 0, 1, "must be positive");
    const size_t count = (size_t)bytes / sizeof(double);
    double *values = lua_newuserdatauv(lua, count * sizeof(double), 0);
    for (size_t k = 0; k < count; k++)
        values[k] = 1;
    lua_pushcclosure(lua, sample_bandwidth, 1);
    return 1;
}

/* The collector would touch pages of its own. The result stays on the stack, and so alive. */
static bool call_in_child(void *lua) {
    lua_gc(lua, LUA_GCSTOP);
    return lua_pcall(lua, 0, 1, 0) == LUA_OK;
}

/* footprint(work) -> { touched, written }, in bytes */
static int measure_footprint(lua_State *lua) {
    luaL_checktype(lua, 1, LUA_TFUNCTION);
    lua_settop(lua, 1);
    DbFootprint footprint;
    DbError error;
    db_lua_raise_unless_ok(lua, db_measure_footprint(call_in_child, lua, &footprint, &error),
                           &error);
    lua_newtable(lua);
    db_lua_set_number(lua, "touched", footprint.touched);
    db_lua_set_number(lua, "written", footprint.written);
    return 1;
}

int db_lua_open_hardware(lua_State *lua) {
    static const luaL_Reg functions[] = {{"peak", sample_peak},
                                         {"stream", new_stream},
                                         {"footprint", measure_footprint},
                                         {"load_copy", db_lua_load_copy},
                                         {NULL, NULL}};
    luaL_newlib(lua, functions);
    db_lua_set_text(lua, "copies_folder", db_copies_folder);
    return 1;
}
