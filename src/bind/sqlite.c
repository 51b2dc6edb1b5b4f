/* dropbench.native.sqlite: a connection, and statements whose values are always bound.
 *   sqlite.open(path, create, wait_seconds) -> connection
 *   connection:script(sql)                     several statements, with no values
 *   connection:query(sql, value...) -> rows    each a table by column name; { bytes } is a blob
 *   connection:close()
 * An error is raised as a table: { code = "busy", "foreign", "damaged" or "other", message = }. */
#include "bind/bind.h"

#include <sqlite3.h>
#include <string.h>

static const char connection_type[] = "dropbench.sqlite";

enum { STATEMENTS = 1 }; /* the user value that holds the prepared statements, by their text */

static _Noreturn void raise_error(lua_State *lua, sqlite3 *db) {
    const int code = sqlite3_errcode(db);
    const int cause =
        code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(db) : 0;
    lua_newtable(lua);
    db_lua_set_text(lua, "code",
                    code == SQLITE_BUSY      ? "busy"
                    : code == SQLITE_NOTADB  ? "foreign"
                    : code == SQLITE_CORRUPT ? "damaged"
                                             : "other");
    lua_pushfstring(lua, cause ? "%s (%s)" : "%s", sqlite3_errmsg(db), strerror(cause));
    lua_setfield(lua, -2, "message");
    lua_error(lua);
    __builtin_unreachable();
}

static sqlite3 *check_connection(lua_State *lua) {
    sqlite3 **db = luaL_checkudata(lua, 1, connection_type);
    if (!*db)
        db_lua_raise(lua, "the connection is closed");
    return *db;
}

/* A file that may not be written is opened for reading. */
static int open_connection(lua_State *lua) {
    const char *path = luaL_checkstring(lua, 1);
    const int flags = SQLITE_OPEN_READWRITE | (lua_toboolean(lua, 2) ? SQLITE_OPEN_CREATE : 0);
    const int wait_milliseconds = (int)(1000 * luaL_checknumber(lua, 3));
    /* SQLite would give names such as ":memory:" and "file:..." a meaning of their own. */
    path = lua_pushfstring(lua, path[0] == '/' ? "%s" : "./%s", path);
    sqlite3 **db = lua_newuserdatauv(lua, sizeof(sqlite3 *), 1);
    *db = NULL;
    luaL_setmetatable(lua, connection_type);
    lua_newtable(lua);
    lua_setiuservalue(lua, -2, STATEMENTS);
    if (sqlite3_open_v2(path, db, flags, NULL) != SQLITE_OK)
        raise_error(lua, *db);
    sqlite3_busy_timeout(*db, wait_milliseconds);
    /* A store is data: it may not bring code of its own. */
    sqlite3_db_config(*db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(*db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(*db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    return 1;
}

/* A transaction that is still open is rolled back. */
static int close_connection(lua_State *lua) {
    sqlite3 **db = luaL_checkudata(lua, 1, connection_type);
    while (*db && sqlite3_next_stmt(*db, NULL))
        sqlite3_finalize(sqlite3_next_stmt(*db, NULL));
    sqlite3_close(*db);
    *db = NULL;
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
