/* Reading the fields of a table of arguments, and refusing them. */
#include "bind/bind.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void db_lua_raise(lua_State *lua, const char *format, ...) {
    char message[2 * DB_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    lua_pushstring(lua, message);
    lua_error(lua);
    __builtin_unreachable();
}

void db_lua_raise_unless_ok(lua_State *lua, DbStatus status, const DbError *error) {
    if (status != DB_OK)
        db_lua_raise(lua, "%s", error->message);
}

/* A value as a message shows it. The text lives on the stack. */
static const char *describe(lua_State *lua, int index) {
    switch (lua_type(lua, index)) {
    case LUA_TSTRING:
        return lua_pushfstring(lua, "'%s'", lua_tostring(lua, index));
    case LUA_TNUMBER:
        return isnan(lua_tonumber(lua, index)) ? "NaN" : luaL_tolstring(lua, index, NULL);
    case LUA_TBOOLEAN:
        return luaL_tolstring(lua, index, NULL);
    default:
        return lua_pushfstring(lua, "a %s", luaL_typename(lua, index));
    }
}

static _Noreturn void refuse(lua_State *lua, int index, const char *key, const char *wanted) {
    db_lua_raise(lua, "%s must be %s, not %s", key, wanted, describe(lua, index));
}

/* Pushes the field and returns true, or pushes nothing if it is absent. */
static bool push_field(lua_State *lua, int index, const char *key) {
    if (!lua_istable(lua, index))
        db_lua_raise(lua, "expected a table with the key %s", key);
    if (lua_getfield(lua, index, key) != LUA_TNIL)
        return true;
    lua_pop(lua, 1);
    return false;
}

static void require_field(lua_State *lua, int index, const char *key) {
    if (!push_field(lua, index, key))
        db_lua_raise(lua, "%s is missing", key);
}

static double pop_number(lua_State *lua, const char *key) {
    const double value = lua_tonumber(lua, -1);
    if (lua_type(lua, -1) != LUA_TNUMBER || isnan(value))
        refuse(lua, -1, key, "a number");
    lua_pop(lua, 1);
    return value;
}

static int pop_integer(lua_State *lua, const char *key) {
    const double value = lua_tonumber(lua, -1);
    if (lua_type(lua, -1) != LUA_TNUMBER || value != floor(value))
        refuse(lua, -1, key, "an integer");
    if (fabs(value) > INT_MAX)
        refuse(lua, -1, key, "an integer of magnitude at most 2147483647");
    lua_pop(lua, 1);
    return (int)value;
}

double db_lua_number(lua_State *lua, int index, const char *key) {
    require_field(lua, index, key);
    return pop_number(lua, key);
}

double db_lua_number_or(lua_State *lua, int index, const char *key, double fallback) {
    return push_field(lua, index, key) ? pop_number(lua, key) : fallback;
}

int db_lua_integer(lua_State *lua, int index, const char *key) {
    require_field(lua, index, key);
    return pop_integer(lua, key);
}

int db_lua_integer_or(lua_State *lua, int index, const char *key, int fallback) {
    return push_field(lua, index, key) ? pop_integer(lua, key) : fallback;
}

bool db_lua_boolean_or(lua_State *lua, int index, const char *key, bool fallback) {
    if (!push_field(lua, index, key))
        return fallback;
    if (!lua_isboolean(lua, -1))
        refuse(lua, -1, key, "true or false");
    const bool value = lua_toboolean(lua, -1);
    lua_pop(lua, 1);
    return value;
}

/* The place in `names` of the value at `index`, or -1. */
static int find_name(lua_State *lua, int index, const char *const names[]) {
    if (lua_type(lua, index) != LUA_TSTRING)
        return -1;
    size_t length = 0;
    const char *name = lua_tolstring(lua, index, &length);
    for (int i = 0; names[i] != NULL; i++)
        if (strlen(names[i]) == length && strcmp(names[i], name) == 0)
            return i;
    return -1;
}

const char *db_lua_push_joined(lua_State *lua, const char *start, const char *const names[]) {
    luaL_Buffer buffer;
    luaL_buffinit(lua, &buffer);
    luaL_addstring(&buffer, start);
    for (int i = 0; names[i] != NULL; i++) {
        luaL_addstring(&buffer, i == 0 ? "" : ", ");
        luaL_addstring(&buffer, names[i]);
    }
    luaL_pushresult(&buffer);
    return lua_tostring(lua, -1);
}

int db_lua_choice_or(lua_State *lua, int index, const char *key, const char *const names[],
                     int fallback) {
    if (!push_field(lua, index, key))
        return fallback;
    const int value = lua_gettop(lua);
    const int choice = find_name(lua, value, names);
    if (choice < 0)
        refuse(lua, value, key, db_lua_push_joined(lua, "one of ", names));
    lua_pop(lua, 1);
    return choice;
}

void db_lua_vector_or(lua_State *lua, int index, const char *key, int least, double vector[3]) {
    const int type = lua_getfield(lua, index, key);
    lua_Integer count = 0;
    for (lua_pushnil(lua); type == LUA_TTABLE && lua_next(lua, -2); lua_pop(lua, 1))
        count++;
    lua_pop(lua, type != LUA_TTABLE);
    if (type != LUA_TNIL &&
        (count < least || count > 3 || (lua_Integer)lua_rawlen(lua, -1) != count))
        db_lua_raise(lua, "%s must be a list of %s numbers, its components along x, y and z", key,
                     least == 3   ? "3"
                     : least == 2 ? "2 or 3"
                                  : "1 to 3");
    for (int i = 0; i < count; i++) {
        if (lua_rawgeti(lua, -1, i + 1) != LUA_TNUMBER || !isfinite(lua_tonumber(lua, -1)))
            db_lua_raise(lua, "component %d of %s must be a finite number", i + 1, key);
        vector[i] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
}

void db_lua_check_keys(lua_State *lua, int index, const char *const names[]) {
    const int table = lua_absindex(lua, index);
    if (!lua_istable(lua, table))
        db_lua_raise(lua, "expected a table, not %s", luaL_typename(lua, table));
    for (lua_pushnil(lua); lua_next(lua, table); lua_pop(lua, 1)) {
        if (find_name(lua, -2, names) >= 0)
            continue;
        const char *key = describe(lua, -2);
        db_lua_raise(lua, "unknown key %s; %s", key,
                     db_lua_push_joined(lua, "the keys are ", names));
    }
}

int db_lua_push_list(lua_State *lua, int table, const char *key) {
    if (lua_getfield(lua, table, key) == LUA_TNIL) {
        lua_pop(lua, 1);
        lua_newtable(lua);
    }
    if (!lua_istable(lua, -1))
        db_lua_raise(lua, "%s must be a list, not a %s", key, luaL_typename(lua, -1));
    return (int)lua_rawlen(lua, -1);
}
