/* system.spawn{program, argument..., cwd=} -> {status, stdout, stderr} | nil, message
 * Runs a program without a shell, so that arguments stay text. Its input is empty. A program that
 * a signal ends has the status 128 + signal. */
#include "bind/bind.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    const char **arguments; /* ends with NULL */
    const char *folder;     /* or NULL */
    FILE *output;
    FILE *errors;
} Command;

/* Why the program did not start; `code` is an errno, or zero if it did. */
typedef struct {
    int code;
    bool in_chdir;
} Failure;

/* The text on top of the stack, where it stays. */
static const char *check_text(lua_State *lua, const char *what) {
    if (!lua_isstring(lua, -1))
        db_lua_raise(lua, "spawn: %s must be text, not %s", what, luaL_typename(lua, -1));
    size_t length = 0;
    const char *text = lua_tolstring(lua, -1, &length);
    if (strlen(text) != length)
        db_lua_raise(lua, "spawn: %s holds a zero byte", what);
    return text;
}

static Command check_command(lua_State *lua) {
    luaL_checktype(lua, 1, LUA_TTABLE);
    const int count = (int)lua_rawlen(lua, 1);
    if (count == 0)
        db_lua_raise(lua, "spawn: no program given");
    for (lua_pushnil(lua); lua_next(lua, 1); lua_pop(lua, 1)) {
        const bool known = lua_type(lua, -2) == LUA_TSTRING
                               ? strcmp(lua_tostring(lua, -2), "cwd") == 0
                               : lua_tointeger(lua, -2) >= 1 && lua_tointeger(lua, -2) <= count;
        if (!known)
            db_lua_raise(lua, "spawn: unknown key '%s'", luaL_tolstring(lua, -2, NULL));
    }
    luaL_checkstack(lua, count + LUA_MINSTACK, "too many arguments");
    Command command = {.arguments = lua_newuserdatauv(lua, (count + 1U) * sizeof(char *), 0)};
    for (int i = 0; i < count; i++) {
        lua_rawgeti(lua, 1, i + 1);
        command.arguments[i] = check_text(lua, "an argument");
    }
    command.arguments[count] = NULL;
    if (lua_getfield(lua, 1, "cwd") != LUA_TNIL)
        command.folder = check_text(lua, "cwd");
    return command;
}

/* In the child. A successful exec closes `report` unwritten. */
static _Noreturn void become(const Command *command, int report) {
    Failure failure = {.in_chdir = command->folder != NULL && chdir(command->folder) != 0};
    if (!failure.in_chdir && fcntl(report, F_SETFD, FD_CLOEXEC) == 0 &&
        dup2(fileno(command->output), STDOUT_FILENO) >= 0 &&
        dup2(fileno(command->errors), STDERR_FILENO) >= 0 &&
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) >= 0)
        execvp(command->arguments[0], (char *const *)command->arguments);
    failure.code = errno;
    _exit(write(report, &failure, sizeof failure) < 0 ? 126 : 127);
}

static Failure run(const Command *command, int *status) {
    int report[2];
    if (pipe(report) != 0)
        return (Failure){.code = errno};
    const pid_t child = fork();
    if (child == 0) {
        close(report[0]);
        become(command, report[1]);
    }
    Failure failure = {.code = child < 0 ? errno : 0};
    close(report[1]);
    if (child > 0) {
        int ending = 0;
        if (read(report[0], &failure, sizeof failure) < 0 || waitpid(child, &ending, 0) < 0)
            failure.code = errno;
        *status = WIFSIGNALED(ending) ? 128 + WTERMSIG(ending) : WEXITSTATUS(ending);
    }
    close(report[0]);
    return failure;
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

int db_lua_spawn(lua_State *lua) {
    Command command = check_command(lua);
    /* Files, unlike pipes, cannot fill up and block the program while we wait for it. */
    command.output = tmpfile();
    command.errors = tmpfile();
    int status = 0;
    const Failure failure = command.output != NULL && command.errors != NULL
                                ? run(&command, &status)
                                : (Failure){.code = errno};
    if (failure.code == 0) {
        lua_newtable(lua);
        db_lua_set_integer(lua, "status", status);
        set_contents(lua, "stdout", command.output);
        set_contents(lua, "stderr", command.errors);
    } else {
        lua_pushnil(lua);
        lua_pushfstring(lua, failure.in_chdir ? "cannot enter %s: %s" : "cannot run %s: %s",
                        failure.in_chdir ? command.folder : command.arguments[0],
                        strerror(failure.code));
    }
    if (command.output != NULL)
        (void)fclose(command.output);
    if (command.errors != NULL)
        (void)fclose(command.errors);
    return failure.code == 0 ? 1 : 2;
}
