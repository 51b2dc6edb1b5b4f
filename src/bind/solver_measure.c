/* The solver's methods that measure. Results name the stored variables only. */
#include "bind/solver.h"
#include "measure/digest.h"
#include "measure/errors.h"
#include "measure/integrals.h"
#include "measure/samples.h"

#include <inttypes.h>
#include <stdio.h>

typedef enum { PRIMITIVE, CONSERVED } Form;

static const DbPhysics *physics_of(const DbSolver *solver) {
    return &db_solver_layout(solver)->physics;
}

static const char *name_of(const DbPhysics *physics, size_t field, Form form) {
    const DbVariable *named = db_physics_field(physics, field);
    return form == PRIMITIVE ? named->primitive : named->conserved;
}

static void set_names(lua_State *lua, const char *key, const DbPhysics *physics, Form form) {
    lua_newtable(lua);
    for (size_t f = 0; f < physics->fields; f++) {
        lua_pushstring(lua, name_of(physics, f, form));
        lua_rawseti(lua, -2, (lua_Integer)f + 1);
    }
    lua_setfield(lua, -2, key);
}

int db_lua_variables(lua_State *lua) {
    const DbPhysics *physics = physics_of(db_lua_check_solver(lua));
    lua_newtable(lua);
    set_names(lua, "conserved", physics, CONSERVED);
    set_names(lua, "primitive", physics, PRIMITIVE);
    return 1;
}

int db_lua_digest(lua_State *lua) {
    char text[17];
    (void)snprintf(text, sizeof text, "%016" PRIx64, db_measure_digest(db_lua_check_solver(lua)));
    lua_pushstring(lua, text);
    return 1;
}

static void set_norms(lua_State *lua, const char *key, const DbNorms *norms) {
    lua_newtable(lua);
    db_lua_set_number(lua, "L1", norms->l1);
    db_lua_set_number(lua, "L2", norms->l2);
    db_lua_set_number(lua, "Linf", norms->linf);
    lua_setfield(lua, -2, key);
}

int db_lua_errors(lua_State *lua) {
    const DbSolver *solver = db_lua_check_solver(lua);
    const DbPhysics *physics = physics_of(solver);
    const DbFlow exact = db_lua_check_flow(lua, 2, physics->variables);
    DbErrors errors;
    DbError error;
    /* The flow may be any Lua function, so the solver is out of Lua's reach meanwhile. */
    const DbSolver **handle = lua_touserdata(lua, 1);
    *handle = NULL;
    const DbStatus status = db_measure_errors(solver, &exact, &errors, &error);
    *handle = solver;
    db_lua_raise_unless_ok(lua, status, &error);
    lua_newtable(lua);
    for (size_t f = 0; f < physics->fields; f++) {
        const int variable = physics->kernels.variable[f];
        set_norms(lua, name_of(physics, f, PRIMITIVE), &errors.primitive[variable]);
        set_norms(lua, name_of(physics, f, CONSERVED), &errors.conserved[variable]);
    }
    return 1;
}

/* A table of the stored variables before `end`. */
static void set_state(lua_State *lua, const char *key, const DbPhysics *physics, Form form,
                      const double *values, int end) {
    lua_newtable(lua);
    for (size_t f = 0; f < physics->fields && physics->kernels.variable[f] < end; f++)
        db_lua_set_number(lua, name_of(physics, f, form), values[physics->kernels.variable[f]]);
    lua_setfield(lua, -2, key);
}

int db_lua_integrals(lua_State *lua) {
    const DbSolver *solver = db_lua_check_solver(lua);
    const DbPhysics *physics = physics_of(solver);
    const int dim = db_solver_layout(solver)->mesh.dim;
    DbIntegrals integrals;
    DbError error;
    db_lua_raise_unless_ok(lua, db_measure_integrals(solver, &integrals, &error), &error);
    lua_newtable(lua);
    set_state(lua, "totals", physics, CONSERVED, integrals.totals, DB_MOST_VARIABLES);
    set_state(lua, "inflow", physics, CONSERVED, integrals.inflow, DB_BALANCED);
    set_state(lua, "minimum", physics, PRIMITIVE, integrals.minimum, DB_MOST_VARIABLES);
    set_state(lua, "maximum", physics, PRIMITIVE, integrals.maximum, DB_MOST_VARIABLES);
    db_lua_set_vector(lua, "centroid", integrals.centroid, dim);
    db_lua_set_vector(lua, "spread", integrals.spread, dim);
    db_lua_set_number(lua, "kinetic_energy", integrals.kinetic_energy);
    db_lua_set_number(lua, "surface_energy", integrals.surface_energy);
    db_lua_set_number(lua, "curl_l1", integrals.curl_l1);
    db_lua_set_number(lua, "curl_l2", integrals.curl_l2);
    db_lua_set_number(lua, "grad_b_l1", integrals.grad_b_l1);
    db_lua_set_number(lua, "grad_b_l2", integrals.grad_b_l2);
    return 1;
}

static int find_quantity(lua_State *lua, const DbSolver *solver, const char *name) {
    const int quantity = db_sample_find(physics_of(solver)->variables, name);
    if (quantity < 0)
        db_lua_raise(lua, "there is no variable '%s'", name);
    return quantity;
}

static void read_point(lua_State *lua, int points, lua_Integer k, int dim, double x[3]) {
    const int top = lua_gettop(lua);
    const bool is_table = lua_geti(lua, points, k) == LUA_TTABLE;
    for (int axis = 0; axis < dim; axis++) {
        if (!is_table || lua_geti(lua, top + 1, axis + 1) != LUA_TNUMBER)
            db_lua_raise(lua, "point %lld must be a list of %d numbers", (long long)k, dim);
        x[axis] = lua_tonumber(lua, -1);
    }
    lua_settop(lua, top);
}

static int free_reader(lua_State *lua) {
    db_reader_free(lua_touserdata(lua, 1));
    return 0;
}

/* Lua owns the reader, so that an error does not leak it. */
static DbCellReader *push_reader(lua_State *lua, const DbSolver *solver) {
    DbCellReader *reader = lua_newuserdatauv(lua, sizeof *reader, 0);
    *reader = (DbCellReader){0};
    if (luaL_newmetatable(lua, "dropbench.reader")) {
        lua_pushcfunction(lua, free_reader);
        lua_setfield(lua, -2, "__gc");
    }
    lua_setmetatable(lua, -2);
    DbError error;
    db_lua_raise_unless_ok(lua, db_reader_init(reader, solver, 1, &error), &error);
    return reader;
}

/* solver:sample(points, names) gives a list of values for each name. */
int db_lua_sample(lua_State *lua) {
    enum { POINTS = 2, NAMES, READER, RESULT, COLUMNS };
    enum { AT_ONCE = 4096 };
    const DbSolver *solver = db_lua_check_solver(lua);
    luaL_checktype(lua, POINTS, LUA_TTABLE);
    luaL_checktype(lua, NAMES, LUA_TTABLE);
    const lua_Integer points = luaL_len(lua, POINTS), names = luaL_len(lua, NAMES);
    if (names > DB_SAMPLE_QUANTITIES)
        db_lua_raise(lua, "a sample has at most %d variables", DB_SAMPLE_QUANTITIES);
    lua_settop(lua, NAMES);
    luaL_checkstack(lua, DB_SAMPLE_QUANTITIES + LUA_MINSTACK, NULL);
    DbCellReader *reader = push_reader(lua, solver);
    lua_newtable(lua);

    DbQuantities wanted = {.count = (int)names};
    for (int column = 0; column < names; column++) {
        lua_newtable(lua);
        lua_geti(lua, NAMES, column + 1);
        wanted.of[column] = find_quantity(lua, solver, luaL_tolstring(lua, -1, NULL));
        lua_pushvalue(lua, COLUMNS + column);
        lua_settable(lua, RESULT);
        lua_pop(lua, 1);
    }
    const size_t room = points < AT_ONCE ? (size_t)points : AT_ONCE;
    double *x = lua_newuserdatauv(lua, room * (3 + (size_t)names) * sizeof *x, 0);
    double *values = x + 3 * room;
    for (lua_Integer done = 0; done < points; done += AT_ONCE) {
        const int count = points - done < AT_ONCE ? (int)(points - done) : AT_ONCE;
        DbError error;
        for (int k = 0; k < count; k++)
            read_point(lua, POINTS, done + k + 1, reader->layout->mesh.dim, x + 3 * k);
        db_lua_raise_unless_ok(
            lua, db_measure_samples(reader, &wanted, (size_t)count, x, values, &error), &error);
        for (int k = 0; k < count * wanted.count; k++) {
            lua_pushnumber(lua, values[k]);
            lua_rawseti(lua, COLUMNS + k / count, done + k % count + 1);
        }
    }
    lua_settop(lua, RESULT);
    return 1;
}
