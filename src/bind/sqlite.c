/* dropbench.native.sqlite: a connection, and statements whose values are always bound.
 *   sqlite.open(path, create, wait_seconds) -> connection
 *   connection:script(sql)                     several statements, with no values
 *   connection:query(sql, value...) -> rows    each a table by column name; { bytes } is a blob
 *   connection:close()
 * An error is raised as a table: { code = "busy", "foreign", "damaged" or "other", message = }.
 * On a file system without locks, a connection has the file to itself until it is closed. */
#include "bind/bind.h"
#include "io/lock.h"

#include <errno.h>
#include <math.h>
#include <sqlite3.h>
#include <string.h>

static const char connection_type[] = "dropbench.sqlite";

enum { STATEMENTS = 1 }; /* the user value that holds the prepared statements, by their text */

typedef struct {
    sqlite3 *db;
    double patience; /* seconds of waiting for other processes that are left */
    DbLock lock;
} Connection;

static _Noreturn void raise_code(lua_State *lua, int code, const char *message, int cause) {
    lua_newtable(lua);
    db_lua_set_text(lua, "code",
                    code == SQLITE_BUSY      ? "busy"
                    : code == SQLITE_NOTADB  ? "foreign"
                    : code == SQLITE_CORRUPT ? "damaged"
                                             : "other");
    lua_pushfstring(lua, cause ? "%s (%s)" : "%s", message, strerror(cause));
    lua_setfield(lua, -2, "message");
    lua_error(lua);
    __builtin_unreachable();
}

static _Noreturn void raise_error(lua_State *lua, sqlite3 *db) {
    const int code = sqlite3_errcode(db);
    if (sqlite3_extended_errcode(db) == SQLITE_CONSTRAINT_COMMITHOOK)
        raise_code(lua, code, "another machine has taken its lock", 0);
    raise_code(lua, code, sqlite3_errmsg(db),
               code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(db) : 0);
}

static sqlite3 *check_connection(lua_State *lua) {
    const Connection *connection = luaL_checkudata(lua, 1, connection_type);
    if (!connection->db)
        db_lua_raise(lua, "the connection is closed");
    return connection->db;
}

/* Sleeps, and says whether to try again. A command that must stop has little time to save its
 * work, but its own jobs may be saving theirs. */
static int wait_for_turn(void *context, int tries) {
    static const double SECONDS_AFTER_SIGNAL = 3;
    Connection *connection = context;
    if (db_caught_signal())
        connection->patience = fmin(connection->patience, SECONDS_AFTER_SIGNAL);
    if (connection->patience <= 0)
        return false;
    connection->patience -= 1e-3 * sqlite3_sleep(tries < 50 ? tries + 1 : 50);
    return true;
}

/* SQLite itself takes ENOLCK for another process's lock, and would wait for it. */
static bool has_locks(sqlite3 *db) {
    sqlite3_file *file = NULL;
    if (sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, &file) != SQLITE_OK ||
        !file->pMethods)
        return true;
    errno = 0;
    if (file->pMethods->xLock(file, SQLITE_LOCK_SHARED) != SQLITE_OK)
        return !db_means_no_locks(errno);
    file->pMethods->xUnlock(file, SQLITE_LOCK_NONE);
    return true;
}

static int refuse_commit(void *lock) {
    return db_lock_is_lost(lock);
}

static void reopen_with_own_lock(lua_State *lua, Connection *connection, const char *path) {
    const char *file = sqlite3_db_filename(connection->db, "main"); /* with links followed */
    int code = db_lock_try(&connection->lock, file);
    for (int tries = 0; code == EAGAIN && wait_for_turn(connection, tries); tries++)
        code = db_lock_try(&connection->lock, file);
    const bool read_only = code == EACCES || code == EPERM || code == EROFS;
    if (code != 0 && !read_only)
        raise_code(lua, code == EAGAIN ? SQLITE_BUSY : SQLITE_IOERR, "it cannot be locked", code);
    sqlite3_close(connection->db);
    if (sqlite3_open_v2(path, &connection->db,
                        read_only ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE,
                        "unix-none") != SQLITE_OK) {
        db_lock_release(&connection->lock);
        raise_error(lua, connection->db);
    }
    sqlite3_commit_hook(connection->db, refuse_commit, &connection->lock);
}

/* A file that may not be written is opened for reading. */
static int open_connection(lua_State *lua) {
    const char *path = luaL_checkstring(lua, 1);
    const int flags = SQLITE_OPEN_READWRITE | (lua_toboolean(lua, 2) ? SQLITE_OPEN_CREATE : 0);
    const double patience = luaL_checknumber(lua, 3);
    /* SQLite would give names such as ":memory:" and "file:..." a meaning of their own. */
    path = lua_pushfstring(lua, path[0] == '/' ? "%s" : "./%s", path);
    Connection *connection = lua_newuserdatauv(lua, sizeof *connection, 1);
    *connection = (Connection){.patience = patience};
    luaL_setmetatable(lua, connection_type);
    lua_newtable(lua);
    lua_setiuservalue(lua, -2, STATEMENTS);
    if (sqlite3_open_v2(path, &connection->db, flags, NULL) != SQLITE_OK)
        raise_error(lua, connection->db);
    if (!has_locks(connection->db))
        reopen_with_own_lock(lua, connection, path);
    sqlite3 *db = connection->db;
    sqlite3_busy_handler(db, wait_for_turn, connection);
    /* A store is data: it may not bring code of its own. */
    sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    return 1;
}

/* A transaction that is still open is rolled back. */
static int close_connection(lua_State *lua) {
    Connection *connection = luaL_checkudata(lua, 1, connection_type);
    while (connection->db && sqlite3_next_stmt(connection->db, NULL))
        sqlite3_finalize(sqlite3_next_stmt(connection->db, NULL));
    sqlite3_close(connection->db);
    connection->db = NULL;
    db_lock_release(&connection->lock);
    return 0;
}

static int run_script(lua_State *lua) {
    sqlite3 *db = check_connection(lua);
    if (sqlite3_exec(db, luaL_checkstring(lua, 2), NULL, NULL, NULL) != SQLITE_OK)
        raise_error(lua, db);
    return 0;
}

static sqlite3_stmt *prepared(lua_State *lua, sqlite3 *db, const char *sql) {
    lua_getiuservalue(lua, 1, STATEMENTS);
    lua_getfield(lua, -1, sql);
    sqlite3_stmt *statement = lua_touserdata(lua, -1);
    if (!statement) {
        if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK)
            raise_error(lua, db);
        lua_pushlightuserdata(lua, statement);
        lua_setfield(lua, -3, sql);
    }
    lua_pop(lua, 2);
    sqlite3_reset(statement);
    return statement;
}

/* SQLite stores NaN as NULL. */
static int bind_value(lua_State *lua, int index, sqlite3_stmt *statement, int place) {
    size_t length = 0;
    const char *bytes = NULL;
    switch (lua_type(lua, index)) {
    case LUA_TNIL:
        return sqlite3_bind_null(statement, place);
    case LUA_TBOOLEAN:
        return sqlite3_bind_int(statement, place, lua_toboolean(lua, index));
    case LUA_TNUMBER:
        return lua_isinteger(lua, index)
                   ? sqlite3_bind_int64(statement, place, lua_tointeger(lua, index))
                   : sqlite3_bind_double(statement, place, lua_tonumber(lua, index));
    case LUA_TTABLE:
        lua_rawgeti(lua, index, 1);
        lua_replace(lua, index);
        bytes = luaL_checklstring(lua, index, &length);
        return sqlite3_bind_blob64(statement, place, bytes, length, SQLITE_STATIC);
    default:
        bytes = luaL_checklstring(lua, index, &length);
        return sqlite3_bind_text64(statement, place, bytes, length, SQLITE_STATIC, SQLITE_UTF8);
    }
}

static void push_row(lua_State *lua, sqlite3_stmt *statement) {
    lua_newtable(lua);
    for (int column = 0; column < sqlite3_column_count(statement); column++) {
        const int type = sqlite3_column_type(statement, column);
        if (type == SQLITE_NULL)
            continue;
        if (type == SQLITE_INTEGER) {
            lua_pushinteger(lua, sqlite3_column_int64(statement, column));
        } else if (type == SQLITE_FLOAT) {
            lua_pushnumber(lua, sqlite3_column_double(statement, column));
        } else {
            const char *bytes = sqlite3_column_blob(statement, column);
            lua_pushlstring(lua, bytes, (size_t)sqlite3_column_bytes(statement, column));
        }
        lua_setfield(lua, -2, sqlite3_column_name(statement, column));
    }
}

static int query(lua_State *lua) {
    sqlite3 *db = check_connection(lua);
    sqlite3_stmt *statement = prepared(lua, db, luaL_checkstring(lua, 2));
    const int given = lua_gettop(lua) - 2, wanted = sqlite3_bind_parameter_count(statement);
    if (given != wanted)
        db_lua_raise(lua, "the statement needs %d values, not %d", wanted, given);
    for (int place = 1; place <= given; place++)
        if (bind_value(lua, place + 2, statement, place) != SQLITE_OK)
            raise_error(lua, db);
    lua_newtable(lua);
    int status = sqlite3_step(statement);
    for (lua_Integer row = 1; status == SQLITE_ROW; row++) {
        push_row(lua, statement);
        lua_rawseti(lua, -2, row);
        status = sqlite3_step(statement);
    }
    if (status != SQLITE_DONE)
        raise_error(lua, db);
    return 1;
}

int db_lua_open_sqlite(lua_State *lua) {
    static const luaL_Reg functions[] = {{"open", open_connection}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"script", run_script},      {"query", query},
                                       {"close", close_connection}, {"__close", close_connection},
                                       {"__gc", close_connection},  {NULL, NULL}};
    db_lua_define_type(lua, connection_type, methods);
    luaL_newlib(lua, functions);
    return 1;
}
