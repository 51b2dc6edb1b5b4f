/* dropbench.native.workers: copies of this process, each of which answers through a file.
 *   workers.fork(threads, seat, seats)     -> pid, file: pid is 0 in the copy, and both hold the
 * same nameless file. Bound threads divide the cores by seat workers.wait(pid) -> status | nil nil
 * while it runs; 128 + signal if one ended it workers.stop(pid)                      sends SIGTERM
 *   workers.sleep(seconds)                 a signal ends it early
 *   workers.leave(status)                  ends the copy, with none of its parent's clean-up */
#include "base/cores.h"
#include "bind/bind.h"

#include <errno.h>
#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static int close_file(lua_State *lua) {
    const luaL_Stream *stream = luaL_checkudata(lua, 1, LUA_FILEHANDLE);
    return luaL_fileresult(lua, fclose(stream->f) == 0, NULL);
}

static int fork_worker(lua_State *lua) {
    const int threads = (int)luaL_checkinteger(lua, 1);
    const int seat = (int)luaL_optinteger(lua, 2, 1), seats = (int)luaL_optinteger(lua, 3, 1);
    luaL_argcheck(lua, seat >= 1 && seat <= seats, 2, "no such seat");
    const bool bound = db_cores_are_bound(); /* Clang's runtime forgets it in the copy */
    luaL_Stream *stream = lua_newuserdatauv(lua, sizeof *stream, 0);
    stream->closef = NULL;
    luaL_setmetatable(lua, LUA_FILEHANDLE);
    stream->f = tmpfile();
    if (!stream->f)
        db_lua_raise(lua, "cannot make a temporary file for a job: %s", strerror(errno));
    stream->closef = close_file;

    /* The copy would write our buffers again, and wait for threads that it has not inherited. */
    (void)fflush(NULL);
    omp_pause_resource_all(omp_pause_soft);
    const pid_t parent = getpid(), child = fork();
    if (child < 0)
        db_lua_raise(lua, "cannot start a job: %s", strerror(errno));
    if (child == 0) {
        if (prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != parent)
            _exit(1);
        if (bound)
            db_cores_take_part(seat - 1, seats);
        omp_set_num_threads(threads);
    }
    lua_pushinteger(lua, child);
    lua_insert(lua, -2);
    return 2;
}

static pid_t check_pid(lua_State *lua) {
    const lua_Integer pid = luaL_checkinteger(lua, 1);
    luaL_argcheck(lua, pid > 0, 1, "not one process");
    return (pid_t)pid;
}

static int wait_for(lua_State *lua) {
    int ending = 0;
    const pid_t found = waitpid(check_pid(lua), &ending, WNOHANG);
    if (found == 0)
        return 0;
    /* If SIGCHLD is ignored, the system has kept no status. */
    lua_pushinteger(lua, WIFSIGNALED(ending) ? 128 + WTERMSIG(ending) : WEXITSTATUS(ending));
    return 1;
}

static int stop(lua_State *lua) {
    kill(check_pid(lua), SIGTERM);
    return 0;
}

static int sleep_for(lua_State *lua) {
    const double seconds = luaL_checknumber(lua, 1);
    const time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
    return 0;
}

static int leave(lua_State *lua) {
    const int status = (int)luaL_checkinteger(lua, 1);
    (void)fflush(NULL);
    _exit(status);
}

int db_lua_open_workers(lua_State *lua) {
    static const luaL_Reg functions[] = {{"fork", fork_worker}, {"wait", wait_for}, {"stop", stop},
                                         {"sleep", sleep_for},  {"leave", leave},   {NULL, NULL}};
    luaL_newlib(lua, functions);
    return 1;
}
