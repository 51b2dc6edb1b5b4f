/* Running other programs. */
#include "io/process.h"
#include "bind/bind.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The text on top of the stack, where it stays. */
static const char *check_text(lua_State *lua, const char *what) {
    if (!lua_isstring(lua, -1))
        db_lua_raise(lua, "%s must be text, not %s", what, luaL_typename(lua, -1));
    size_t length = 0;
    const char *text = lua_tolstring(lua, -1, &length);
    if (strlen(text) != length)
        db_lua_raise(lua, "%s holds a zero byte", what);
    return text;
}

/* The list that is the first argument. What it returns stays on the stack. */
static const char **check_arguments(lua_State *lua) {
    luaL_checktype(lua, 1, LUA_TTABLE);
    const int count = (int)lua_rawlen(lua, 1);
    if (count == 0)
        db_lua_raise(lua, "the command has no program");
    luaL_checkstack(lua, count + LUA_MINSTACK, "too many arguments");
    const char **arguments = lua_newuserdatauv(lua, (count + 1U) * sizeof *arguments, 0);
    for (int k = 0; k < count; k++) {
        char what[48];
        (void)snprintf(what, sizeof what, "argument %d of the command", k + 1);
        lua_rawgeti(lua, 1, k + 1);
        arguments[k] = check_text(lua, what);
    }
    arguments[count] = NULL;
    return arguments;
}

static const char *check_cwd(lua_State *lua) {
    const lua_Integer count = (lua_Integer)lua_rawlen(lua, 1);
    for (lua_pushnil(lua); lua_next(lua, 1); lua_pop(lua, 1)) {
        const bool known = lua_type(lua, -2) == LUA_TSTRING
                               ? strcmp(lua_tostring(lua, -2), "cwd") == 0
                               : lua_tointeger(lua, -2) >= 1 && lua_tointeger(lua, -2) <= count;
        if (!known)
            db_lua_raise(lua, "spawn: unknown key '%s'", luaL_tolstring(lua, -2, NULL));
    }
    return lua_getfield(lua, 1, "cwd") == LUA_TNIL ? NULL : check_text(lua, "spawn: cwd");
}

static void set_contents(lua_State *lua, const char *key, FILE *file) {
    luaL_Buffer buffer;
    luaL_buffinit(lua, &buffer);
    rewind(file);
    size_t length = 0;
    do {
        length = fread(luaL_prepbuffsize(&buffer, BUFSIZ), 1, BUFSIZ, file);
        luaL_addsize(&buffer, length);
    } while (length == BUFSIZ);
    luaL_pushresult(&buffer);
    lua_setfield(lua, -2, key);
}

/* system.spawn{program, argument..., cwd=} -> {status, stdout, stderr} | nil, message
 * A program that a signal ends has the status 128 + signal. */
int db_lua_spawn(lua_State *lua) {
    DbCommand command = {.arguments = check_arguments(lua)};
    command.folder = check_cwd(lua);
    FILE *output = tmpfile(), *errors = output ? tmpfile() : NULL;
    DbEnding ending = {0};
    DbError error;
    DbStatus status;
    if (errors) {
        command.output = fileno(output);
        command.errors = fileno(errors);
        status = db_process_run(&command, &ending, &error);
    } else {
        status = DB_FAIL(&error, DB_IO_FAILURE, "cannot run %s: %s", command.arguments[0],
                         strerror(errno));
    }
    if (status == DB_OK) {
        lua_newtable(lua);
        db_lua_set_integer(lua, "status", ending.code + (ending.kind == DB_KILLED ? 128 : 0));
        set_contents(lua, "stdout", output);
        set_contents(lua, "stderr", errors);
    } else {
        lua_pushnil(lua);
        lua_pushstring(lua, error.message);
    }
    if (output)
        (void)fclose(output);
    if (errors)
        (void)fclose(errors);
    return status == DB_OK ? 1 : 2;
}

enum { FOLDER = 2, LOG, TIMEOUT, CANCELLED };

/* An error in the function cancels too; the caller will meet it again. */
static bool is_cancelled(void *context) {
    lua_State *lua = context;
    lua_pushvalue(lua, CANCELLED);
    const bool cancelled = lua_pcall(lua, 0, 1, 0) != LUA_OK || lua_toboolean(lua, -1);
    lua_pop(lua, 1);
    return cancelled;
}

/* score.run({ program, argument... }, folder, log, timeout, cancelled)
 *     -> { kind, code, cpu_seconds, wall_seconds } */
int db_lua_run_job(lua_State *lua) {
    static const char *const KINDS[] = {"exited", "killed", "timed out", "cancelled"};
    luaL_checktype(lua, CANCELLED, LUA_TFUNCTION);
    const DbWatch watch = {luaL_checknumber(lua, TIMEOUT), is_cancelled, lua};
    const char *folder = luaL_checkstring(lua, FOLDER), *path = luaL_checkstring(lua, LOG);
    const char **arguments = check_arguments(lua);
    const int log = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (log < 0)
        db_lua_raise(lua, "cannot write %s: %s", path, strerror(errno));
    DbEnding ending;
    DbError error;
    const DbStatus status =
        db_process_run(&(DbCommand){arguments, folder, log, log, &watch}, &ending, &error);
    close(log);
    db_lua_raise_unless_ok(lua, status, &error);
    lua_newtable(lua);
    db_lua_set_text(lua, "kind", KINDS[ending.kind]);
    db_lua_set_integer(lua, "code", ending.code);
    db_lua_set_number(lua, "cpu_seconds", ending.cpu_seconds);
    db_lua_set_number(lua, "wall_seconds", ending.wall_seconds);
    return 1;
}

/* score.scratch_folder(prefix) -> a new folder that only this user can enter */
int db_lua_scratch_folder(lua_State *lua) {
    const char *pattern = lua_pushfstring(lua, "%sXXXXXX", luaL_checkstring(lua, 1));
    const size_t size = strlen(pattern) + 1;
    char *path = memcpy(lua_newuserdatauv(lua, size, 0), pattern, size);
    if (!mkdtemp(path))
        db_lua_raise(lua, "cannot make a folder %s: %s", pattern, strerror(errno));
    lua_pushstring(lua, path);
    return 1;
}
