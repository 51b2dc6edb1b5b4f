/* dropbench.native.model: the table of variables, and the solver's equations at one state. A state
 * is a list of the standard variables and then a script's, as model:variables() names them. An
 * axis counts from 1. A place is { x, y, z, t }, and all zero if it is left out. */
#include "bind/solver.h"

#include "measure/samples.h"
#include "scheme/module.h"
#include "scheme/point.h"

static const char *const MODEL = "dropbench.model";

/* new{ model, gamma1, … }, for problems of size 1. `dim` is 3, or that of the `extension`. */
static int new_model(lua_State *lua) {
    static const char *const keys[] = {"model",     "gamma1", "pi1",   "gamma2",     "pi2",
                                       "sigma",     "ch",     "kappa", "glm_energy", "dim",
                                       "extension", "kapila", NULL};
    db_lua_check_keys(lua, 1, keys);
    DbModelSettings settings = db_settings_default().model;
    db_lua_read_model(lua, 1, &settings);
    int dim = db_lua_integer_or(lua, 1, "dim", 0);
    if (dim < 0 || dim > 3)
        db_lua_raise(lua, "dim must be 1, 2 or 3, not %d", dim);
    settings.extension = db_lua_push_extension(lua, 1, dim, settings.variant);
    if (dim == 0)
        dim = settings.extension ? settings.extension->module->dim : 3;
    DbModel model;
    DbError error;
    db_lua_raise_unless_ok(lua, db_model_init(&model, &settings, 1, &error), &error);
    *(DbPhysics *)lua_newuserdatauv(lua, sizeof(DbPhysics), 1) = db_physics(dim, &model, false);
    lua_pushvalue(lua, -2);
    lua_setiuservalue(lua, -2, 1); /* keeps the extension alive */
    luaL_setmetatable(lua, MODEL);
    return 1;
}

static void check_state(lua_State *lua, int index, const DbPhysics *physics, double *state) {
    const int count = physics->variables->count;
    if (!lua_istable(lua, index) || lua_rawlen(lua, index) != (size_t)count)
        db_lua_raise(lua, "a state must be a list of %d numbers", count);
    for (int i = 0; i < count; i++) {
        if (lua_rawgeti(lua, index, i + 1) != LUA_TNUMBER)
            db_lua_raise(lua, "entry %d of a state must be a number", i + 1);
        state[i] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
}

static int push_state(lua_State *lua, const DbPhysics *physics, const double *state) {
    lua_createtable(lua, physics->variables->count, 0);
    for (int i = 0; i < physics->variables->count; i++) {
        lua_pushnumber(lua, state[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    return 1;
}

static DbEvent check_place(lua_State *lua, int index) {
    double place[4] = {0};
    for (int k = 0; !lua_isnoneornil(lua, index) && k < 4; k++) {
        if (!lua_istable(lua, index) || lua_rawgeti(lua, index, k + 1) != LUA_TNUMBER)
            db_lua_raise(lua, "a place must be a list of x, y, z and t");
        place[k] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    return (DbEvent){{place[0], place[1], place[2]}, place[3]};
}

/* A method takes the first `count` of (state, axis, derivative), and then perhaps a place. */
typedef struct {
    const DbPhysics *physics;
    double state[DB_MOST_VARIABLES], derivative[DB_MOST_VARIABLES];
    int axis;
    DbEvent event;
} Arguments;

static Arguments check_arguments(lua_State *lua, int count) {
    Arguments given = {.physics = luaL_checkudata(lua, 1, MODEL)};
    check_state(lua, 2, given.physics, given.state);
    if (count >= 2) {
        const lua_Integer axis = lua_type(lua, 3) == LUA_TNUMBER ? lua_tointeger(lua, 3) : 0;
        if (axis < 1 || axis > given.physics->dim)
            db_lua_raise(lua, "the axis must be %s",
                         (const char *[]){"1", "1 or 2", "1, 2 or 3"}[given.physics->dim - 1]);
        given.axis = (int)axis - 1;
    }
    if (count >= 3)
        check_state(lua, 4, given.physics, given.derivative);
    given.event = check_place(lua, count + 2);
    return given;
}

static DbPointTerms terms_of(const Arguments *given) {
    return db_point_terms(given->physics, given->event, given->state, given->axis,
                          given->derivative);
}

/* to_conserved(V) -> Q */
static int to_conserved(lua_State *lua) {
    const Arguments given = check_arguments(lua, 1);
    double q[DB_MOST_VARIABLES];
    db_model_to_conserved(&given.physics->model, given.state, q);
    return push_state(lua, given.physics, q);
}

/* to_primitive(Q) -> V */
static int to_primitive(lua_State *lua) {
    const Arguments given = check_arguments(lua, 1);
    double v[DB_MOST_VARIABLES];
    db_model_to_primitive(&given.physics->model, given.state, v);
    return push_state(lua, given.physics, v);
}

/* flux(Q, j, place) -> F_j */
static int flux(lua_State *lua) {
    const Arguments given = check_arguments(lua, 2);
    const DbPointTerms terms = terms_of(&given);
    return push_state(lua, given.physics, terms.flux);
}

/* products(Q, j, ∂_j Q, place) -> B_j ∂_j Q */
static int products(lua_State *lua) {
    const Arguments given = check_arguments(lua, 3);
    const DbPointTerms terms = terms_of(&given);
    return push_state(lua, given.physics, terms.products);
}

/* source(Q, place) -> S */
static int source(lua_State *lua) {
    const Arguments given = check_arguments(lua, 1);
    const DbPointTerms terms = terms_of(&given);
    return push_state(lua, given.physics, terms.source);
}

/* signal_speed(Q, j, place) -> max |λ − u_j| */
static int signal_speed(lua_State *lua) {
    const Arguments given = check_arguments(lua, 2);
    lua_pushnumber(lua, terms_of(&given).signal_speed);
    return 1;
}

/* primitive_rate(V, j, ∂_j V, place) -> ∂t V with the source, where V varies along x_j alone */
static int primitive_rate(lua_State *lua) {
    const Arguments given = check_arguments(lua, 3);
    const double *gradient[3] = {NULL};
    double rate[DB_MOST_VARIABLES];
    gradient[given.axis] = given.derivative;
    db_point_primitive_rate(given.physics, given.event, given.state, gradient, rate);
    return push_state(lua, given.physics, rate);
}

/* A list of { name, conserved, parity } */
static void push_variables(lua_State *lua, const DbVariables *variables) {
    lua_createtable(lua, variables->count, 0);
    for (int k = 0; k < variables->count; k++) {
        lua_newtable(lua);
        db_lua_set_text(lua, "name", variables->of[k].primitive);
        db_lua_set_text(lua, "conserved", variables->of[k].conserved);
        lua_createtable(lua, 3, 0);
        for (int axis = 0; axis < 3; axis++) {
            lua_pushinteger(lua, variables->of[k].parity[axis]);
            lua_rawseti(lua, -2, axis + 1);
        }
        lua_setfield(lua, -2, "parity");
        lua_rawseti(lua, -2, k + 1);
    }
}

/* variables() -> that list for a state, where those that have an equation are also `stored` */
static int variables(lua_State *lua) {
    const DbPhysics *physics = luaL_checkudata(lua, 1, MODEL);
    push_variables(lua, physics->variables);
    for (size_t f = 0; f < physics->fields; f++) {
        lua_rawgeti(lua, -1, physics->kernels.variable[f] + 1);
        db_lua_set_boolean(lua, "stored", true);
        lua_pop(lua, 1);
    }
    return 1;
}

static void push_derived_names(lua_State *lua) {
    lua_newtable(lua);
    for (int quantity = DB_SAMPLE_DENSITY; quantity < DB_SAMPLE_QUANTITIES; quantity++) {
        lua_pushstring(lua, db_sample_name(&db_standard_variables, quantity));
        lua_rawseti(lua, -2, quantity - DB_SAMPLE_DENSITY + 1);
    }
}

int db_lua_open_model(lua_State *lua) {
    static const luaL_Reg methods[] = {{"to_conserved", to_conserved},
                                       {"to_primitive", to_primitive},
                                       {"flux", flux},
                                       {"products", products},
                                       {"source", source},
                                       {"primitive_rate", primitive_rate},
                                       {"signal_speed", signal_speed},
                                       {"variables", variables},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {{"new", new_model}, {NULL, NULL}};
    db_lua_define_type(lua, MODEL, methods);
    luaL_newlib(lua, functions);
    push_variables(lua, &db_standard_variables);
    lua_setfield(lua, -2, "variables");
    push_derived_names(lua);
    lua_setfield(lua, -2, "derived");
    db_lua_set_integer(lua, "most_extra_fields", DB_MOST_VARIABLES - DB_VARIABLES);
    return 1;
}
