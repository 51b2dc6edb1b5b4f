/* A user's table, in text or HDF5. Lua sees the names of its columns, and says which to read. */
#include "bind/score.h"
#include "score/stored.h"
#include "score/text.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char FILE_TYPE[] = "dropbench.data_file";

typedef struct {
    char name[160]; /* the end of the path, so that a message has room for its cause */
    FILE *stream;
    DbText *text;
    DbStored stored;
    DbTable table;
    enum { CLOSED, OPEN, READ } stage;
} DataFile;

static DataFile *check_file(lua_State *lua, int index, unsigned stage) {
    DataFile *file = luaL_checkudata(lua, index, FILE_TYPE);
    if (file->stage != stage)
        db_lua_raise(lua, "%s must be opened, read once, and then used", file->name);
    return file;
}

DbTable *db_lua_check_table(lua_State *lua, int index) {
    return &check_file(lua, index, READ)->table;
}

int db_lua_check_role(lua_State *lua, int index) {
    const char *name = luaL_checkstring(lua, index);
    for (int role = 0; role < DB_ROLES; role++)
        if (strcmp(name, db_role_name(role)) == 0)
            return role;
    db_lua_raise(lua, "there is no variable '%s'", name);
}

static int close_file(lua_State *lua) {
    DataFile *file = luaL_checkudata(lua, 1, FILE_TYPE);
    if (file->text)
        db_text_close(file->text);
    free(file->text);
    if (file->stream)
        (void)fclose(file->stream);
    db_stored_close(&file->stored);
    db_table_free(&file->table);
    file->text = NULL;
    file->stream = NULL;
    file->stage = CLOSED;
    return 0;
}

int db_lua_open_data_file(lua_State *lua) {
    const char *path = luaL_checkstring(lua, 1);
    DataFile *file = lua_newuserdatauv(lua, sizeof *file, 0);
    memset(file, 0, sizeof *file);
    luaL_setmetatable(lua, FILE_TYPE);
    const size_t length = strlen(path), room = sizeof file->name - 4;
    (void)snprintf(file->name, sizeof file->name, "%s%s", length > room ? "..." : "",
                   length > room ? path + length - room : path);
    file->text = calloc(1, sizeof *file->text);
    file->stream = file->text ? fopen(path, "rb") : NULL;
    if (!file->stream)
        db_lua_raise(lua, "cannot read %s: %s", file->name, strerror(errno));
    DbError error;
    db_lua_raise_unless_ok(lua, db_text_open(file->text, file->stream, file->name, &error), &error);
    if (file->text->lines.is_hdf5)
        db_lua_raise_unless_ok(lua, db_stored_open(&file->stored, path, file->name, &error),
                               &error);
    file->stage = OPEN;
    return 1;
}

static void describe_text(lua_State *lua, DbText *text) {
    db_lua_set_integer(lua, "columns", text->count);
    db_lua_set_integer(lua, "first_line", text->held[text->first_row].number);
    lua_pushlstring(lua, &text->separator, 1);
    lua_setfield(lua, -2, "separator");
    lua_newtable(lua);
    for (int k = 0; k < text->first_row; k++) {
        lua_newtable(lua);
        db_lua_set_boolean(lua, "fits", db_text_header(text, k));
        db_lua_set_integer(lua, "line", text->held[k].number);
        for (int i = 0; i < text->fields.used; i++) {
            lua_pushlstring(lua, text->fields.at[i].start, (size_t)text->fields.at[i].length);
            lua_rawseti(lua, -2, i + 1);
        }
        lua_rawseti(lua, -2, k + 1);
    }
    lua_setfield(lua, -2, "headers");
}

static void describe_stored(lua_State *lua, const DbStored *stored) {
    db_lua_set_integer(lua, "columns", stored->count);
    if (!isnan(stored->time))
        db_lua_set_number(lua, "time", stored->time);
    if (stored->values[0]) {
        db_lua_set_text(lua, "values", stored->values);
    }
    if (stored->lattice.dim > 0) {
        lua_newtable(lua);
        for (int axis = 0; axis < stored->lattice.dim; axis++) {
            lua_pushinteger(lua, stored->cells.extent[axis]);
            lua_rawseti(lua, -2, axis + 1);
        }
        lua_setfield(lua, -2, "snapshot_cells");
    }
    lua_newtable(lua);
    lua_newtable(lua);
    db_lua_set_boolean(lua, "fits", true);
    for (int i = 0; i < stored->count; i++) {
        lua_pushstring(lua, stored->names[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_rawseti(lua, -2, 1);
    lua_setfield(lua, -2, "headers");
}

/* file:describe() -> { columns, headers = { { name..., fits, line }... }, ... } */
static int describe(lua_State *lua) {
    DataFile *file = check_file(lua, 1, OPEN);
    lua_newtable(lua);
    if (file->text->lines.is_hdf5)
        describe_stored(lua, &file->stored);
    else
        describe_text(lua, file->text);
    return 1;
}

/* file:read({ role = column, ... }, header or nil), both counted from 1 */
static int read_columns(lua_State *lua) {
    DataFile *file = check_file(lua, 1, OPEN);
    const bool stored = file->text->lines.is_hdf5;
    const lua_Integer header = luaL_optinteger(lua, 3, 0);
    luaL_argcheck(lua, stored || (header >= 0 && header <= file->text->first_row), 3, "no header");
    DbSources sources;
    for (int role = 0; role < DB_ROLES; role++) {
        const int column = db_lua_integer_or(lua, 2, db_role_name(role), 0);
        if (column < 0 || column > (stored ? file->stored.count : file->text->count))
            db_lua_raise(lua, "%s has no column %d", file->name, column);
        sources.of[role] = column - 1;
    }
    DbError error;
    file->stage = CLOSED;
    const DbStatus status =
        stored ? db_stored_read(&file->stored, &sources, &file->table, &error)
               : db_text_read(file->text, (int)header - 1, &sources, &file->table, &error);
    db_lua_raise_unless_ok(lua, status, &error);
    file->stage = READ;
    return 0;
}

static int count_rows(lua_State *lua) {
    lua_pushinteger(lua, (lua_Integer)db_lua_check_table(lua, 1)->rows);
    return 1;
}

static size_t check_row(lua_State *lua, const DbTable *table, int index) {
    const lua_Integer row = luaL_checkinteger(lua, index);
    luaL_argcheck(lua, row >= 1 && (size_t)row <= table->rows, index, "no such row");
    return (size_t)row - 1;
}

static int check_column(lua_State *lua, const DbTable *table, int index) {
    const int role = db_lua_check_role(lua, index);
    luaL_argcheck(lua, table->column[role].values, index, "that column was not read");
    return role;
}

/* file:value(role, row) */
static int value(lua_State *lua) {
    const DbTable *table = db_lua_check_table(lua, 1);
    lua_pushnumber(lua,
                   table->column[check_column(lua, table, 2)].values[check_row(lua, table, 3)]);
    return 1;
}

/* file:rounding(role) */
static int rounding(lua_State *lua) {
    const DbTable *table = db_lua_check_table(lua, 1);
    lua_pushnumber(lua, db_table_rounding(table, check_column(lua, table, 2)));
    return 1;
}

/* file:place(row) */
static int place(lua_State *lua) {
    const DbTable *table = db_lua_check_table(lua, 1);
    lua_pushstring(lua, db_table_place(table, check_row(lua, table, 2)).text);
    return 1;
}

void db_lua_define_data_file(lua_State *lua, const luaL_Reg more[]) {
    static const luaL_Reg methods[] = {
        {"describe", describe}, {"read", read_columns},  {"rows", count_rows},
        {"value", value},       {"rounding", rounding},  {"place", place},
        {"__gc", close_file},   {"__close", close_file}, {NULL, NULL}};
    db_lua_define_type(lua, FILE_TYPE, methods);
    db_lua_define_type(lua, FILE_TYPE, more);
}
