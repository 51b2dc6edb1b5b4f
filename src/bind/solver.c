/* dropbench.native.solver: making a solver, and advancing it. */
#include "bind/solver.h"
#include "base/cores.h"
#include "bind/turns.h"
#include "bind/world.h"
#include "solver/advance.h"

#if defined __GLIBC__ && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
#include <malloc.h>

static size_t bytes_allocated(void) {
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}
#else
static size_t bytes_allocated(void) {
    return 0;
}
#endif

static const char solver_type[] = "dropbench.solver";

DbSolver *db_lua_check_solver(lua_State *lua) {
    DbSolver **solver = luaL_checkudata(lua, 1, solver_type);
    if (!*solver)
        db_lua_raise(lua, "the solver is closed, or is measuring errors");
    return *solver;
}

/* A mesh is shared by all ranks, or by as many as it has layers. */
static int ranks_for(const DbWorld *world, const DbMeshSettings *mesh) {
    const int layers = mesh->dim >= 1 && mesh->dim <= 3 ? mesh->cells[mesh->dim - 1] : 1;
    return layers < 1 ? 1 : layers < world->count ? layers : world->count;
}

/* plan(spec) tells what a run takes on this machine, if it is shared by as many `ranks` as can. */
static int plan(lua_State *lua) {
    const DbWorld *world = db_lua_world(lua);
    DbSettings settings = db_lua_check_spec(lua, 1);
    const int ranks = ranks_for(world, &settings.mesh);
    settings.mesh.ranks = (DbRanks){.rank = ranks - 1, .count = ranks}; /* no slab is thicker */
    DbPlan needs;
    DbError error;
    db_lua_raise_unless_ok(lua, db_solver_plan(&settings, &needs, &error), &error);
    lua_newtable(lua);
    db_lua_set_number(lua, "bytes", needs.bytes * fmin(ranks, world->on_this_node));
    db_lua_set_integer(lua, "ranks", ranks);
    db_lua_set_integer(lua, "dofs", (lua_Integer)needs.dofs);
    return 1;
}

/* allocated() gives the bytes that the process holds, to judge a plan by; 0 if libc cannot tell. */
static int allocated(lua_State *lua) {
    lua_pushinteger(lua, (lua_Integer)bytes_allocated());
    return 1;
}

/* The one pace of this interpreter's solvers, or NULL. */
static DbPace *common_pace(lua_State *lua) {
    static const char key[] = "dropbench.pace";
    if (lua_getfield(lua, LUA_REGISTRYINDEX, key) == LUA_TNIL && db_pace_is_wanted()) {
        *(DbPace *)lua_newuserdatauv(lua, sizeof(DbPace), 0) = (DbPace){0};
        lua_copy(lua, -1, -2);
        lua_setfield(lua, LUA_REGISTRYINDEX, key);
    }
    DbPace *pace = lua_touserdata(lua, -1);
    lua_pop(lua, 1);
    return pace;
}

/* Of the spec at index 1, which was just checked. */
static DbSolver **push_solver(lua_State *lua, const DbSettings *settings) {
    lua_getfield(lua, 1, "initial");
    const DbFlow initial = db_lua_check_flow(lua, -1, db_variables_with(settings->model.extension));
    DbSolver **solver = lua_newuserdatauv(lua, sizeof(DbSolver *), 2);
    *solver = NULL;
    lua_pushvalue(lua, -3);
    lua_setiuservalue(lua, -2, 2);
    lua_pushvalue(lua, -2);
    lua_setiuservalue(lua, -2, 1); /* keeps the flow, and so its source, alive */
    luaL_setmetatable(lua, solver_type);
    DbError error;
    db_lua_raise_unless_ok(lua, db_solver_new(solver, settings, &initial, &error), &error);
    return solver;
}

/* new(spec, shared): the plan's ranks make a shared solver, and call its methods, together. */
static int new_solver(lua_State *lua) {
    const DbWorld *world = db_lua_world(lua);
    const bool shared = lua_toboolean(lua, 2);
    DbSettings settings = db_lua_check_spec(lua, 1);
    if (shared)
        settings.mesh.ranks = db_world_first(world, ranks_for(world, &settings.mesh));
    settings.pace = common_pace(lua);
    push_solver(lua, &settings);
    return 1;
}

/* (spec, action, ranks). The solver must not outlive its ranks. */
static int act_as_rank(lua_State *lua) {
    DbSettings settings = db_lua_check_spec(lua, 1);
    settings.mesh.ranks = *(const DbRanks *)lua_touserdata(lua, 3);
    push_solver(lua, &settings);
    lua_toclose(lua, -1);
    lua_pushvalue(lua, 2);
    lua_pushvalue(lua, -2);
    lua_call(lua, 1, 1);
    return 1;
}

typedef struct {
    lua_State *coroutine;
    int status;
} Actor;

static void take_part(void *actors, DbRanks *ranks) {
    Actor *actor = (Actor *)actors + ranks->rank;
    lua_pushlightuserdata(actor->coroutine, ranks);
    actor->status = lua_pcall(actor->coroutine, 3, 1, 0);
}

/* on_ranks(spec, count, action): ranks within this process share a solver, and each calls
 * action(solver). Gives the first one's result. */
static int on_ranks(lua_State *lua) {
    const lua_Integer count = luaL_checkinteger(lua, 2);
    luaL_argcheck(lua, count >= 1 && count <= DB_MOST_IN_TURN, 2, "too few or too many ranks");
    luaL_checktype(lua, 3, LUA_TFUNCTION);
    Actor actors[DB_MOST_IN_TURN];
    for (int rank = 0; rank < count; rank++) {
        actors[rank] = (Actor){.coroutine = lua_newthread(lua)};
        lua_pushcfunction(lua, act_as_rank);
        lua_pushvalue(lua, 1);
        lua_pushvalue(lua, 3);
        lua_xmove(lua, actors[rank].coroutine, 3);
    }
    if (!db_run_in_turn((int)count, take_part, actors))
        db_lua_raise(lua, "cannot start %d threads", (int)count);
    for (int rank = 0; rank < count; rank++) {
        lua_xmove(actors[rank].coroutine, lua, 1);
        if (actors[rank].status != LUA_OK)
            return lua_error(lua);
        if (rank > 0)
            lua_pop(lua, 1);
    }
    return 1;
}

static int close_solver(lua_State *lua) {
    DbSolver **solver = luaL_checkudata(lua, 1, solver_type);
    db_solver_free(*solver);
    *solver = NULL;
    return 0;
}

static int advance(lua_State *lua) {
    static const char *const KEYS[] = {"time", "pause", "max_steps", "seconds", NULL};
    static const char *const STOPS[] = {"time", "pause", "steps", "seconds", "breakdown"};
    DbSolver *solver = db_lua_check_solver(lua);
    db_lua_check_keys(lua, 2, KEYS);
    const double max_steps = db_lua_number_or(lua, 2, "max_steps", HUGE_VAL);
    const DbGoal goal = {.time = db_lua_number(lua, 2, "time"),
                         .pause = db_lua_number_or(lua, 2, "pause", HUGE_VAL),
                         .max_steps = (int64_t)fmax(0, fmin(max_steps, 1e18)),
                         .seconds = db_lua_number_or(lua, 2, "seconds", HUGE_VAL)};
    db_cores_gather(db_solver_progress(solver)->threads);
    DbStop stop;
    DbError error;
    db_lua_raise_unless_ok(lua, db_solver_advance(solver, &goal, &stop, &error), &error);
    lua_pushstring(lua, STOPS[stop]);
    return 1;
}

static int status(lua_State *lua) {
    const DbSolver *solver = db_lua_check_solver(lua);
    const DbProgress *progress = db_solver_progress(solver);
    const DbLayout *layout = db_solver_layout(solver);
    const size_t dofs = db_box_count(layout->mesh.box) * layout->node_count;
    lua_newtable(lua);
    db_lua_set_number(lua, "time", progress->time);
    db_lua_set_number(lua, "dt", progress->dt);
    db_lua_set_number(lua, "step_seconds", progress->step_seconds);
    db_lua_set_number(lua, "troubled", progress->troubled);
    db_lua_set_number(lua, "troubled_mean", progress->troubled_mean);
    db_lua_set_number(lua, "troubled_max", progress->troubled_max);
    db_lua_set_integer(lua, "steps", progress->steps);
    db_lua_set_integer(lua, "dofs", (lua_Integer)dofs);
    db_lua_set_integer(lua, "threads", progress->threads);
    db_lua_set_integer(lua, "ranks", layout->mesh.ranks.count);
    db_lua_set_integer(lua, "first_order_cells", progress->counts.first_order);
    if (db_solver_settings(solver)->fallback_tvd)
        db_lua_set_integer(lua, "tvd_cells", progress->counts.tvd);
    if (db_solver_settings(solver)->alpha_bound > 0)
        db_lua_set_integer(lua, "scaled_cells", progress->counts.scaled);
    if (progress->breakdown.cause) {
        lua_newtable(lua);
        db_lua_set_number(lua, "time", progress->breakdown.time);
        db_lua_set_vector(lua, "position", progress->breakdown.position, layout->mesh.dim);
        db_lua_set_text(lua, "cause", progress->breakdown.cause);
        lua_setfield(lua, -2, "breakdown");
    }
    return 1;
}

static int bytes_exchanged(lua_State *lua) {
    lua_pushinteger(lua, db_solver_bytes_exchanged(db_lua_check_solver(lua)));
    return 1;
}

int db_lua_open_solver(lua_State *lua) {
    static const luaL_Reg functions[] = {{"plan", plan},
                                         {"allocated", allocated},
                                         {"new", new_solver},
                                         {"on_ranks", on_ranks},
                                         {"checkpoint_notes", db_lua_checkpoint_notes},
                                         {NULL, NULL}};
    static const luaL_Reg methods[] = {{"advance", advance},
                                       {"status", status},
                                       {"variables", db_lua_variables},
                                       {"digest", db_lua_digest},
                                       {"errors", db_lua_errors},
                                       {"integrals", db_lua_integrals},
                                       {"sample", db_lua_sample},
                                       {"write_snapshot", db_lua_write_snapshot},
                                       {"signature", db_lua_signature},
                                       {"write_checkpoint", db_lua_write_checkpoint},
                                       {"read_checkpoint", db_lua_read_checkpoint},
                                       {"bytes_exchanged", bytes_exchanged},
                                       {"close", close_solver},
                                       {"__close", close_solver},
                                       {"__gc", close_solver},
                                       {NULL, NULL}};
    db_lua_define_type(lua, solver_type, methods);
    luaL_newlib(lua, functions);
    return 1;
}
