/* system.paths(): where the program and its Lua modules, cases, headers and data are. */
#include "bind/bind.h"
#include "build-info.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool join(char path[PATH_MAX], const char *folder, const char *name) {
    const int length = name[0] == '/' ? snprintf(path, PATH_MAX, "%s", name)
                                      : snprintf(path, PATH_MAX, "%s/%s", folder, name);
    return length > 0 && length < PATH_MAX;
}

static bool holds(const char *folder, const char *name) {
    char path[PATH_MAX];
    return join(path, folder, name) && access(path, F_OK) == 0;
}

static bool try_root(char root[PATH_MAX], const char *folder, const char *name) {
    char path[PATH_MAX];
    return join(path, folder, name) && realpath(path, root) && holds(root, "lua/dropbench");
}

/* A program in its build folder uses the source tree. An installed one looks beside itself first,
 * so that the whole prefix can be moved, and then where it was configured to go. */
static bool find_root(char root[PATH_MAX], const char *program) {
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%.*s", (int)(strrchr(program, '/') - program), program);
    if (holds(folder, "build-info.h"))
        return try_root(root, folder, DB_SOURCE_DIR);
    return try_root(root, folder, "../share/dropbench") || try_root(root, folder, DB_DATA_DIR);
}

int db_lua_paths(lua_State *lua) {
    static const char *const folders[][2] = {
        {"lua", "lua"},     {"cases", "cases"},         {"examples", "examples"},
        {"headers", "src"}, {"reference", "reference"}, {"templates", "reports/templates"}};
    /* The answer is kept: the program's file may be replaced during a long run. */
    static const char key[] = "dropbench.paths";
    if (lua_getfield(lua, LUA_REGISTRYINDEX, key) == LUA_TTABLE)
        return 1;
    lua_pop(lua, 1);
    char program[PATH_MAX];
    char root[PATH_MAX];
    if (realpath("/proc/self/exe", program) == NULL)
        db_lua_raise(lua, "cannot find the program's own file through /proc/self/exe");
    if (!find_root(root, program))
        db_lua_raise(lua,
                     "cannot find the Lua modules of %s: run it in its build folder, or "
                     "install it with make install",
                     program);
    lua_newtable(lua);
    for (size_t i = 0; i < sizeof folders / sizeof folders[0]; i++) {
        lua_pushfstring(lua, "%s/%s", root, folders[i][1]);
        lua_setfield(lua, -2, folders[i][0]);
    }
    lua_pushstring(lua, program);
    lua_setfield(lua, -2, "program");
    lua_pushvalue(lua, -1);
    lua_setfield(lua, LUA_REGISTRYINDEX, key);
    return 1;
}
