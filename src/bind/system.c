/* dropbench.native.system: what Lua cannot learn by itself about the build and the machine. */
#include "base/lanes.h"
#include "bind/world.h"
#include "build-info.h"
#include "io/lock.h"

#include <errno.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

static int describe_build(lua_State *lua) {
    lua_newtable(lua);
    db_lua_set_text(lua, "version", PACKAGE_VERSION);
    db_lua_set_text(lua, "commit", DB_COMMIT);
    db_lua_set_text(lua, "compiler", DB_COMPILER);
    db_lua_set_text(lua, "flags", DB_FLAGS);
    db_lua_set_integer(lua, "lanes", DB_LANES);
    db_lua_set_boolean(lua, "mpi", DB_HAVE_MPI);
    return 1;
}

/* What compiling a scripted model needs to know besides. */
static int describe_toolchain(lua_State *lua) {
    lua_newtable(lua);
    db_lua_set_text(lua, "program", DB_CC);
    db_lua_set_text(lua, "kernel_flags", DB_KERNEL_FLAGS);
    return 1;
}

enum { NAME_SIZE = 256 };

/* Linux names x86 processors, but not all others. */
static bool read_processor_name(char name[NAME_SIZE]) {
    FILE *file = fopen("/proc/cpuinfo", "r");
    if (file == NULL)
        return false;
    char line[NAME_SIZE];
    bool found = false;
    while (!found && fgets(line, sizeof line, file) != NULL)
        found = sscanf(line, "model name : %255[^\n]", name) == 1;
    (void)fclose(file);
    return found;
}

/* `cores` counts those that we may use, and `threads` is OpenMP's default. */
static int describe_machine(lua_State *lua) {
    struct utsname system;
    if (uname(&system) < 0)
        db_lua_raise(lua, "cannot identify the operating system");
    char processor[NAME_SIZE];
    lua_newtable(lua);
    db_lua_set_text(lua, "cpu", read_processor_name(processor) ? processor : system.machine);
    db_lua_set_integer(lua, "cores", omp_get_num_procs());
    db_lua_set_integer(lua, "threads", omp_get_max_threads());
    db_lua_set_integer(lua, "ranks", db_lua_world(lua)->count);
    db_lua_set_integer(lua, "memory_bytes",
                       (lua_Integer)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
    lua_pushfstring(lua, "%s %s %s", system.sysname, system.release, system.machine);
    lua_setfield(lua, -2, "os");
    return 1;
}

static int read_clock(lua_State *lua) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    lua_pushnumber(lua, (double)now.tv_sec + 1e-9 * (double)now.tv_nsec);
    return 1;
}

static int is_terminal(lua_State *lua) {
    lua_pushboolean(lua, isatty((int)luaL_checkinteger(lua, 1)));
    return 1;
}

static const char LOCK_TYPE[] = "dropbench.lock";

static int release_lock(lua_State *lua) {
    db_lock_release(luaL_checkudata(lua, 1, LOCK_TYPE));
    return 0;
}

/* try_lock(file): a lock to be closed; or nil if another process has it; or nil and a message. */
static int try_lock(lua_State *lua) {
    static const luaL_Reg methods[] = {{"__close", release_lock}, {NULL, NULL}};
    const char *file = luaL_checkstring(lua, 1);
    db_lua_define_type(lua, LOCK_TYPE, methods);
    DbLock *lock = lua_newuserdatauv(lua, sizeof *lock, 0);
    luaL_setmetatable(lua, LOCK_TYPE);
    const int code = db_lock_try(lock, file);
    if (code == 0)
        return 1;
    lua_pushnil(lua);
    lua_pushstring(lua, code == EAGAIN ? NULL : strerror(code));
    return 2;
}

static int user_id(lua_State *lua) {
    lua_pushinteger(lua, geteuid());
    return 1;
}

/* NULL, or why a folder cannot hold code that we will load. */
static const char *folder_obstacle(const char *path) {
    enum { NO_EXECUTION = 8 }; /* Linux's ST_NOEXEC */
    struct stat link, folder;
    struct statvfs volume;
    if ((mkdir(path, S_IRWXU) != 0 && errno != EEXIST) || lstat(path, &link) != 0 ||
        stat(path, &folder) != 0 || statvfs(path, &volume) != 0)
        return strerror(errno);
    if (!S_ISDIR(folder.st_mode))
        return "it is not a folder";
    if (link.st_uid != geteuid() || folder.st_uid != geteuid())
        return "it belongs to another user";
    if (folder.st_mode & (S_IWGRP | S_IWOTH))
        return "other users can write in it";
    if (volume.f_flag & NO_EXECUTION)
        return "its file system is mounted noexec";
    return access(path, R_OK | W_OK | X_OK) == 0 ? NULL : strerror(errno);
}

/* private_folder(path): makes it if need be. Whether it is this user's alone, and if not, why. */
static int private_folder(lua_State *lua) {
    const char *obstacle = folder_obstacle(luaL_checkstring(lua, 1));
    lua_pushboolean(lua, obstacle == NULL);
    lua_pushstring(lua, obstacle);
    return 2;
}

int db_lua_open_system(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"build", describe_build},
        {"machine", describe_machine},
        {"paths", db_lua_paths},
        {"clock", read_clock},
        {"isatty", is_terminal},
        {"try_lock", try_lock},
        {"spawn", db_lua_spawn},
        {"catch_signals", db_lua_catch_signals},
        {"signal", db_lua_signal},
        {"toolchain", describe_toolchain},
        {"user_id", user_id},
        {"private_folder", private_folder},
        {NULL, NULL},
    };
    luaL_newlib(lua, functions);
    return 1;
}
