/* The Lua bindings. Bad input raises a plain message that names the key, with no position in the
 * Lua source: the user wrote the value, not the call. */
#ifndef DROPBENCH_BIND_BIND_H
#define DROPBENCH_BIND_BIND_H

#include "base/error.h"
#include "base/flow.h"

#include <lauxlib.h>
#include <lua.h>
#include <stdbool.h>

/* The modules dropbench.native.NAME */
int db_lua_open_system(lua_State *lua);
int db_lua_open_exact(lua_State *lua);
int db_lua_open_model(lua_State *lua);
int db_lua_open_solver(lua_State *lua);
int db_lua_open_sqlite(lua_State *lua);
int db_lua_open_score(lua_State *lua);
int db_lua_open_hardware(lua_State *lua);
int db_lua_open_workers(lua_State *lua);

/* Errors. The format is printf's. */
_Noreturn void db_lua_raise(lua_State *lua, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void db_lua_raise_unless_ok(lua_State *lua, DbStatus status, const DbError *error);

/* Fields of the table at `index`. Text is never taken for a number, NaN is refused, and an integer
 * must fit an int. Lists of names end with NULL. */
double db_lua_number(lua_State *lua, int index, const char *key);
double db_lua_number_or(lua_State *lua, int index, const char *key, double fallback);
int db_lua_integer(lua_State *lua, int index, const char *key);
int db_lua_integer_or(lua_State *lua, int index, const char *key, int fallback);
bool db_lua_boolean_or(lua_State *lua, int index, const char *key, bool fallback);
int db_lua_choice_or(lua_State *lua, int index, const char *key, const char *const names[],
                     int fallback);
/* From `least` to three finite numbers. What is left out, even the whole list, stays as it is. */
void db_lua_vector_or(lua_State *lua, int index, const char *key, int least, double vector[3]);
void db_lua_check_keys(lua_State *lua, int index, const char *const names[]);

/* Pushes the list that a table has under `key`, or an empty one, and returns its length. */
int db_lua_push_list(lua_State *lua, int table, const char *key);

/* The standard variables, and the table's `fields` at the places that a run gives them. Returns
 * whether ψ is among those fields. */
bool db_lua_read_variables(lua_State *lua, int table, DbVariables *variables);

/* Pushes `start`, followed by the names with commas between them. */
const char *db_lua_push_joined(lua_State *lua, const char *start, const char *const names[]);

/* Set a field of the table on top of the stack. */
void db_lua_set_number(lua_State *lua, const char *key, double value);
void db_lua_set_integer(lua_State *lua, const char *key, lua_Integer value);
void db_lua_set_boolean(lua_State *lua, const char *key, bool value);
void db_lua_set_text(lua_State *lua, const char *key, const char *value);
void db_lua_set_vector(lua_State *lua, const char *key, const double *values, int count);

/* Makes the metatable of a type of userdata, or adds methods to it. */
void db_lua_define_type(lua_State *lua, const char *type, const luaL_Reg methods[]);

/* Pushes a flow that Lua can call as flow(x, y, z, t). Lua owns the context from here on, and
 * passes it to `destroy`, if there is one, on collection. */
void db_lua_push_flow(lua_State *lua, DbFlow flow, void (*destroy)(void *context));

/* The flow at `index`: one pushed as above, or a Lua function of x, y, z, t, which is replaced in
 * its slot by a wrapper. It is valid while that slot is left alone. Sampling never raises: an error
 * in the function comes back as a DbStatus. A function may give any of `fields`. */
DbFlow db_lua_check_flow(lua_State *lua, int index, const DbVariables *fields);

/* Reads a table of primitive variables by name. `what` starts each error message. */
void db_lua_check_primitive(lua_State *lua, int index, const char *what, const DbVariables *fields,
                            double *primitive);

/* Functions of dropbench.native.system that have a file of their own */
int db_lua_paths(lua_State *lua);
int db_lua_spawn(lua_State *lua);
int db_lua_catch_signals(lua_State *lua);
int db_lua_signal(lua_State *lua);

/* Whether a signal has asked the command to stop. */
bool db_caught_signal(void);

/* Of dropbench.native.score */
int db_lua_run_job(lua_State *lua);
int db_lua_scratch_folder(lua_State *lua);

/* Of dropbench.native.hardware */
int db_lua_load_copy(lua_State *lua);

/* And of dropbench.native.exact */
int db_lua_manufactured(lua_State *lua);
int db_lua_linear_wave(lua_State *lua);

#endif
