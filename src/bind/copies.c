/* hardware.load_copy(path) -> { new, counts, lanes }: a copy of the solver, for the benchmarks.
 * `new` is as in dropbench.native.solver, but its solvers can only advance. */
#include "bench/copy.h"
#include "bind/solver.h"

#include <dlfcn.h>

static const char handle_type[] = "dropbench.solver_copy";

typedef struct {
    const DbSolverCopy *copy;
    DbSolver *solver;
} Handle;

static const Handle *check_handle(lua_State *lua) {
    const Handle *handle = luaL_checkudata(lua, 1, handle_type);
    if (!handle->solver)
        db_lua_raise(lua, "the solver is closed");
    return handle;
}

static int close_solver(lua_State *lua) {
    Handle *handle = luaL_checkudata(lua, 1, handle_type);
    handle->copy->free_solver(handle->solver);
    handle->solver = NULL;
    return 0;
}

static int advance(lua_State *lua) {
    static const char *const KEYS[] = {"time", "max_steps", "seconds", NULL};
    const Handle *handle = check_handle(lua);
    db_lua_check_keys(lua, 2, KEYS);
    const DbGoal goal = {.time = db_lua_number(lua, 2, "time"),
                         .pause = HUGE_VAL,
                         .max_steps = db_lua_integer_or(lua, 2, "max_steps", INT_MAX),
                         .seconds = db_lua_number_or(lua, 2, "seconds", HUGE_VAL)};
    DbStop stop;
    DbError error;
    db_lua_raise_unless_ok(lua, handle->copy->advance(handle->solver, &goal, &stop, &error),
                           &error);
    return 0;
}

static int status(lua_State *lua) {
    const Handle *handle = check_handle(lua);
    const DbProgress *progress = handle->copy->progress(handle->solver);
    lua_newtable(lua);
    db_lua_set_number(lua, "time", progress->time);
    db_lua_set_number(lua, "step_seconds", progress->step_seconds);
    db_lua_set_integer(lua, "steps", progress->steps);
    if (progress->breakdown.cause) {
        lua_newtable(lua);
        db_lua_set_number(lua, "time", progress->breakdown.time);
        db_lua_set_text(lua, "cause", progress->breakdown.cause);
        lua_setfield(lua, -2, "breakdown");
    }
    return 1;
}

static int new_solver(lua_State *lua) {
    const DbSettings settings = db_lua_check_spec(lua, 1);
    if (settings.model.extension)
        db_lua_raise(lua, "the scalar copies of the solver cannot run a scripted model");
    lua_getfield(lua, 1, "initial");
    const DbFlow initial = db_lua_check_flow(lua, -1, &db_standard_variables);
    Handle *handle = lua_newuserdatauv(lua, sizeof *handle, 2);
    lua_pushvalue(lua, -3);
    lua_setiuservalue(lua, -2, 2);
    *handle = (Handle){.copy = lua_touserdata(lua, lua_upvalueindex(1))};
    lua_pushvalue(lua, -2);
    lua_setiuservalue(lua, -2, 1); /* keeps the flow alive */
    luaL_setmetatable(lua, handle_type);
    DbError error;
    db_lua_raise_unless_ok(
        lua, handle->copy->new_solver(&handle->solver, &settings, &initial, &error), &error);
    return 1;
}

static int counts(lua_State *lua) {
    const DbSolverCopy *copy = lua_touserdata(lua, lua_upvalueindex(1));
    lua_newtable(lua);
    db_lua_set_number(lua, "flops", (double)copy->counts->flops);
    db_lua_set_number(lua, "divisions", (double)copy->counts->divisions);
    return 1;
}

/* A module stays loaded, since its solvers may last until Lua closes. */
int db_lua_load_copy(lua_State *lua) {
    static const luaL_Reg functions[] = {{"new", new_solver}, {"counts", counts}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"advance", advance},    {"status", status},
                                       {"close", close_solver}, {"__close", close_solver},
                                       {"__gc", close_solver},  {NULL, NULL}};
    const char *path = luaL_checkstring(lua, 1);
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    DbSolverCopy *copy = module ? dlsym(module, "db_solver_copy") : NULL;
    if (!copy)
        db_lua_raise(lua, "cannot load %s", dlerror());
    if (strcmp(copy->stamp, db_solver_stamp) != 0)
        db_lua_raise(lua, "%s is from another build of the solver; run make", path);
    db_lua_define_type(lua, handle_type, methods);
    lua_newtable(lua);
    lua_pushlightuserdata(lua, copy);
    luaL_setfuncs(lua, functions, 1);
    db_lua_set_integer(lua, "lanes", copy->lanes);
    return 1;
}
