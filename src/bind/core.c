/* An interpreter with dropbench's modules, and the three things that it runs. */
#include "bind/core.h"

#include "base/cores.h"
#include "base/hash.h"
#include "bind/world.h"

#include <lualib.h>
#include <stdio.h>
#include <string.h>

static const luaL_Reg native_modules[] = {
    {"dropbench.native.exact", db_lua_open_exact},
    {"dropbench.native.hardware", db_lua_open_hardware},
    {"dropbench.native.model", db_lua_open_model},
    {"dropbench.native.score", db_lua_open_score},
    {"dropbench.native.solver", db_lua_open_solver},
    {"dropbench.native.sqlite", db_lua_open_sqlite},
    {"dropbench.native.system", db_lua_open_system},
    {"dropbench.native.workers", db_lua_open_workers},
    {"dropbench.native.world", db_lua_open_world},
    {NULL, NULL},
};

typedef struct {
    int count;
    char *const *arguments;
    DbWorld *world;
    int status; /* as it stands should an error be raised now */
} Invocation;

/* Our modules come first, so that another installed version is never picked up. A source tree
 * also lends the tests their support modules. */
static void extend_module_path(lua_State *lua) {
    const int top = lua_gettop(lua);
    db_lua_paths(lua);
    lua_getfield(lua, -1, "lua");
    const char *modules = lua_tostring(lua, -1);
    lua_getglobal(lua, "package");
    lua_getfield(lua, -1, "path");
    lua_pushfstring(lua, "%s/?.lua;%s/?/init.lua;%s/../tests/?.lua;%s", modules, modules, modules,
                    lua_tostring(lua, -1));
    lua_setfield(lua, -3, "path");
    lua_settop(lua, top);
}

static Invocation *prepare(lua_State *lua) {
    Invocation *invocation = lua_touserdata(lua, 1);
    luaL_openlibs(lua);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    luaL_setfuncs(lua, native_modules, 0);
    lua_pop(lua, 1);
    extend_module_path(lua);
    lua_getglobal(lua, "require");
    lua_pushliteral(lua, "dropbench.base.aliases");
    lua_call(lua, 1, 0);
    db_lua_join_world(lua, invocation->world);
    return invocation;
}

static void push_arguments(lua_State *lua, const Invocation *invocation, int first_key) {
    lua_createtable(lua, invocation->count, 0);
    for (int i = 0; i < invocation->count; i++) {
        lua_pushstring(lua, invocation->arguments[i]);
        lua_rawseti(lua, -2, first_key + i);
    }
}

/* require(module).main(arguments) */
static int call_main(lua_State *lua, const char *module) {
    Invocation *invocation = prepare(lua);
    lua_getglobal(lua, "require");
    lua_pushstring(lua, module);
    lua_call(lua, 1, 1);
    lua_getfield(lua, -1, "main");
    push_arguments(lua, invocation, 1);
    lua_call(lua, 1, 1);
    if (!lua_isinteger(lua, -1))
        db_lua_raise(lua, "the command returned no exit status");
    invocation->status = (int)lua_tointeger(lua, -1);
    return 0;
}

static int call_command(lua_State *lua) {
    return call_main(lua, "dropbench.cli");
}

static int call_worker(lua_State *lua) {
    return call_main(lua, "dropbench.execute.worker");
}

/* As the stand-alone interpreter does, give the arguments both as `arg` and as `...`. */
static int call_script(lua_State *lua) {
    Invocation *invocation = prepare(lua);
    push_arguments(lua, invocation, 0);
    lua_setglobal(lua, "arg");
    invocation->status = DB_EXIT_BAD_USAGE;
    if (luaL_loadfilex(lua, invocation->arguments[0], "t") != LUA_OK) {
        (void)fprintf(stderr, "dropbench: %s\n", lua_tostring(lua, -1));
        return 0;
    }
    invocation->status = DB_EXIT_FAILED;
    luaL_checkstack(lua, invocation->count, "too many arguments");
    for (int i = 1; i < invocation->count; i++)
        lua_pushstring(lua, invocation->arguments[i]);
    lua_call(lua, invocation->count - 1, 0);
    invocation->status = 0;
    return 0;
}

static int add_traceback(lua_State *lua) {
    luaL_traceback(lua, lua, luaL_tolstring(lua, 1, NULL), 1);
    return 1;
}

static int interpret(lua_CFunction call, Invocation invocation) {
    lua_State *lua = luaL_newstate();
    if (lua == NULL) {
        (void)fputs("dropbench: no memory to start Lua\n", stderr);
        return DB_EXIT_INTERNAL;
    }
    lua_pushcfunction(lua, add_traceback);
    lua_pushcfunction(lua, call);
    lua_pushlightuserdata(lua, &invocation);
    if (lua_pcall(lua, 1, 0, 1) != LUA_OK)
        (void)fprintf(stderr, "dropbench: %s\n", lua_tostring(lua, -1));
    lua_close(lua);
    return invocation.status;
}

/* Processes that were given different arguments are a farm of separate commands. */
static bool is_one_command(const DbWorld *world, int count, char *const arguments[]) {
    uint64_t own = DB_EMPTY_HASH;
    for (int i = 0; i < count; i++)
        own = db_hash_extended(own, arguments[i], strlen(arguments[i]) + 1);
    uint64_t first = own;
    const DbRanks all = db_world_first(world, world->count);
    db_ranks_broadcast(&all, 0, &first, sizeof first);
    return db_ranks_first(&all, own != first) < 0;
}

/* A job script may ask for these in one task alone, for which MPI would wait for ever. */
static bool asks_only_for_text(int count, char *const arguments[]) {
    for (int i = 0; i < count && strcmp(arguments[i], "--") != 0; i++)
        if (strcmp(arguments[i], "--version") == 0 || strcmp(arguments[i], "--help") == 0 ||
            strcmp(arguments[i], "-h") == 0)
            return true;
    return count == 0;
}

static int run(lua_CFunction call, int count, char *const arguments[], bool alone) {
    DbWorld world = {.count = 1, .on_this_node = 1};
    DbError error;
    db_cores_release();
    if (!alone && db_world_start(&world, &error) != DB_OK) {
        (void)fprintf(stderr, "dropbench: %s\n", error.message);
        return DB_EXIT_BAD_USAGE;
    }
    if (!is_one_command(&world, count, arguments))
        db_world_end(&world);
    const int status = interpret(world.rank == 0 ? call : call_worker,
                                 (Invocation){count, arguments, &world, DB_EXIT_INTERNAL});
    if (world.rank > 0 && status != 0)
        db_world_abort(status);
    db_dismiss_ranks(&world, status);
    return status;
}

int db_lua_run_command(int count, char *const arguments[]) {
    return run(call_command, count, arguments, asks_only_for_text(count, arguments));
}

int db_lua_run_script(int count, char *const arguments[]) {
    return run(call_script, count, arguments, false);
}
