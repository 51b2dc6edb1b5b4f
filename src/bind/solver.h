/* What the files of dropbench.native.solver share. */
#ifndef DROPBENCH_BIND_SOLVER_H
#define DROPBENCH_BIND_SOLVER_H

#include "bind/bind.h"
#include "solver/solver.h"

/* The settings in the table at `index`. Pushes what they point to, which a solver must keep. */
DbSettings db_lua_check_spec(lua_State *lua, int index);

/* Loads the `extension` of the table at `spec`, for that dimension or, with 0, for its own. Pushes
 * its owner; without one, pushes nil and returns NULL. */
const DbExtension *db_lua_push_extension(lua_State *lua, int spec, int dim, DbVariant base);

/* Changes those of the model's settings that the table at `spec` gives. */
void db_lua_read_model(lua_State *lua, int spec, DbModelSettings *model);

/* The solver that a method was called on, unless it is closed. */
DbSolver *db_lua_check_solver(lua_State *lua);

/* Methods that measure */
int db_lua_variables(lua_State *lua);
int db_lua_digest(lua_State *lua);
int db_lua_errors(lua_State *lua);
int db_lua_integrals(lua_State *lua);
int db_lua_sample(lua_State *lua);

/* And those on files; the last is a function of the module. */
int db_lua_write_snapshot(lua_State *lua);
int db_lua_signature(lua_State *lua);
int db_lua_write_checkpoint(lua_State *lua);
int db_lua_read_checkpoint(lua_State *lua);
int db_lua_checkpoint_notes(lua_State *lua);

#endif
