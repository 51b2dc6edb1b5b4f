/* The files of a solver: snapshots and checkpoints. */
#include "bind/solver.h"
#include "io/checkpoint.h"
#include "io/signature.h"
#include "io/snapshot.h"

#include <stdlib.h>
#include <string.h>

static const char *check_path(lua_State *lua, int index, const char *kind) {
    if (lua_type(lua, index) != LUA_TSTRING ||
        strlen(lua_tostring(lua, index)) != lua_rawlen(lua, index))
        db_lua_raise(lua, "a %s needs the name of a file", kind);
    return lua_tostring(lua, index);
}

/* solver:write_snapshot(path) */
int db_lua_write_snapshot(lua_State *lua) {
    const DbSolver *solver = db_lua_check_solver(lua);
    const char *path = check_path(lua, 2, "snapshot");
    DbError error;
    db_lua_raise_unless_ok(lua, db_snapshot_write(solver, path, &error), &error);
    return 0;
}

/* solver:signature() gives { sum, size } for each conserved variable, by its primitive's name. */
int db_lua_signature(lua_State *lua) {
    const DbSolver *solver = db_lua_check_solver(lua);
    const DbVariables *fields = db_solver_layout(solver)->physics.variables;
    const DbSignature signature = db_signature(solver);
    lua_newtable(lua);
    for (int variable = 0; variable < fields->count; variable++) {
        lua_newtable(lua);
        db_lua_set_number(lua, "sum", signature.sum[variable]);
        db_lua_set_number(lua, "size", signature.size[variable]);
        lua_setfield(lua, -2, fields->of[variable].primitive);
    }
    return 1;
}

/* solver:write_checkpoint(path, notes) */
int db_lua_write_checkpoint(lua_State *lua) {
    const DbSolver *solver = db_lua_check_solver(lua);
    const char *path = check_path(lua, 2, "checkpoint");
    DbNotes notes;
    notes.bytes = luaL_optlstring(lua, 3, "", &notes.length);
    DbError error;
    db_lua_raise_unless_ok(lua, db_checkpoint_write(solver, path, notes, &error), &error);
    return 0;
}

/* solver:read_checkpoint(path). A failure closes the solver. */
int db_lua_read_checkpoint(lua_State *lua) {
    DbSolver *solver = db_lua_check_solver(lua);
    DbError error;
    const DbStatus status = db_checkpoint_read(solver, check_path(lua, 2, "checkpoint"), &error);
    if (status != DB_OK)
        luaL_callmeta(lua, 1, "__close");
    db_lua_raise_unless_ok(lua, status, &error);
    return 0;
}

/* checkpoint_notes(path) gives them, or nil and how the file is damaged. */
int db_lua_checkpoint_notes(lua_State *lua) {
    const char *path = check_path(lua, 1, "checkpoint");
    DbNotes notes;
    DbError error;
    const DbStatus status = db_checkpoint_read_notes(path, &notes, &error);
    if (status == DB_BAD_INPUT) {
        lua_pushnil(lua);
        lua_pushstring(lua, error.message);
        return 2;
    }
    db_lua_raise_unless_ok(lua, status, &error);
    lua_pushlstring(lua, notes.bytes, notes.length);
    free((void *)notes.bytes);
    return 1;
}
