/* Running another solver, in a folder of its own. */
#include "bind/score.h"
#include "score/job.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { ARGUMENTS = 1, FOLDER, LOG, TIMEOUT, CANCELLED };

/* An error in the function cancels too; the caller will meet it again. */
static bool is_cancelled(void *context) {
    lua_State *lua = context;
    lua_pushvalue(lua, CANCELLED);
    const bool cancelled = lua_pcall(lua, 0, 1, 0) != LUA_OK || lua_toboolean(lua, -1);
    lua_pop(lua, 1);
    return cancelled;
}

/* run({ program, argument... }, folder, log, timeout, cancelled)
 *     -> { kind, code, cpu_seconds, wall_seconds } */
int db_lua_run_job(lua_State *lua) {
    static const char *const KINDS[] = {"exited", "killed", "timed out", "cancelled"};
    luaL_checktype(lua, ARGUMENTS, LUA_TTABLE);
    luaL_checktype(lua, CANCELLED, LUA_TFUNCTION);
    const size_t count = lua_rawlen(lua, ARGUMENTS);
    luaL_argcheck(lua, count > 0, ARGUMENTS, "no program given");
    const char **arguments = lua_newuserdatauv(lua, (count + 1) * sizeof *arguments, 0);
    for (size_t k = 0; k < count; k++) {
        const bool is_text = lua_rawgeti(lua, ARGUMENTS, (lua_Integer)k + 1) == LUA_TSTRING;
        if (!is_text || strlen(lua_tostring(lua, -1)) != lua_rawlen(lua, -1))
            db_lua_raise(lua, "argument %zu of the command must be text without a zero byte",
                         k + 1);
        arguments[k] = lua_tostring(lua, -1); /* the list keeps it alive */
        lua_pop(lua, 1);
    }
    arguments[count] = NULL;
    const DbJob job = {.arguments = arguments,
                       .folder = luaL_checkstring(lua, FOLDER),
                       .log = luaL_checkstring(lua, LOG),
                       .timeout = luaL_checknumber(lua, TIMEOUT),
                       .cancelled = is_cancelled,
                       .context = lua};
    DbEnding ending;
    DbError error;
    db_lua_raise_unless_ok(lua, db_job_run(&job, &ending, &error), &error);
    lua_newtable(lua);
    db_lua_set_text(lua, "kind", KINDS[ending.kind]);
    db_lua_set_integer(lua, "code", ending.code);
    db_lua_set_number(lua, "cpu_seconds", ending.cpu_seconds);
    db_lua_set_number(lua, "wall_seconds", ending.wall_seconds);
    return 1;
}

/* scratch_folder(prefix) -> a new folder that only this user can enter */
int db_lua_scratch_folder(lua_State *lua) {
    const char *pattern = lua_pushfstring(lua, "%sXXXXXX", luaL_checkstring(lua, 1));
    const size_t size = strlen(pattern) + 1;
    char *path = memcpy(lua_newuserdatauv(lua, size, 0), pattern, size);
    if (!mkdtemp(path))
        db_lua_raise(lua, "cannot make a folder %s: %s", pattern, strerror(errno));
    lua_pushstring(lua, path);
    return 1;
}
