/* dropbench.native.model: the solver's equations at one state. A state is a list of all
 * DB_VARIABLES numbers, in the order of base/flow.h, and an axis is 1, 2 or 3. */
#include "bind/solver.h"

#include "model/model.h"

static const char *const MODEL = "dropbench.model";

/* new{ model, gamma1, pi1, gamma2, pi2, sigma, ch, glm_energy }, for problems of size 1 */
static int new_model(lua_State *lua) {
    static const char *const keys[] = {"model", "gamma1", "pi1",        "gamma2",    "pi2",
                                       "sigma", "ch",     "glm_energy", "extension", NULL};
    db_lua_check_keys(lua, 1, keys);
    DbModelSettings settings = db_settings_default().model;
    db_lua_read_model(lua, 1, &settings);
    settings.extension = db_lua_push_extension(lua, 1, 0, settings.variant);
    DbModel *model = lua_newuserdatauv(lua, sizeof *model, 1);
    lua_pushvalue(lua, -2);
    lua_setiuservalue(lua, -2, 1);
    DbError error;
    db_lua_raise_unless_ok(lua, db_model_init(model, &settings, 1, &error), &error);
    luaL_setmetatable(lua, MODEL);
    return 1;
}

static void check_state(lua_State *lua, int index, double state[DB_VARIABLES]) {
    if (!lua_istable(lua, index) || lua_rawlen(lua, index) != DB_VARIABLES)
        db_lua_raise(lua, "a state must be a list of %d numbers", DB_VARIABLES);
    for (int i = 0; i < DB_VARIABLES; i++) {
        if (lua_rawgeti(lua, index, i + 1) != LUA_TNUMBER)
            db_lua_raise(lua, "entry %d of a state must be a number", i + 1);
        state[i] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
}

static int push_state(lua_State *lua, const double state[DB_VARIABLES]) {
    lua_createtable(lua, DB_VARIABLES, 0);
    for (int i = 0; i < DB_VARIABLES; i++) {
        lua_pushnumber(lua, state[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    return 1;
}

/* Every method is model:method(state, axis, derivative), or takes the first few of these. */
typedef struct {
    const DbModel *model;
    double state[DB_MOST_VARIABLES], derivative[DB_VARIABLES];
    int axis;
} Arguments;

static Arguments check_arguments(lua_State *lua, int count) {
    Arguments given = {.model = luaL_checkudata(lua, 1, MODEL)};
    check_state(lua, 2, given.state);
    if (count >= 2) {
        const lua_Integer axis = lua_type(lua, 3) == LUA_TNUMBER ? lua_tointeger(lua, 3) : 0;
        if (axis < 1 || axis > 3)
            db_lua_raise(lua, "the axis must be 1, 2 or 3");
        given.axis = (int)axis - 1;
    }
    if (count >= 3)
        check_state(lua, 4, given.derivative);
    return given;
}

/* to_conserved(V) -> Q */
static int to_conserved(lua_State *lua) {
    const Arguments given = check_arguments(lua, 1);
    double q[DB_MOST_VARIABLES];
    db_model_to_conserved(given.model, given.state, q);
    return push_state(lua, q);
}

/* to_primitive(Q) -> V */
static int to_primitive(lua_State *lua) {
    const Arguments given = check_arguments(lua, 1);
    double v[DB_MOST_VARIABLES];
    db_model_to_primitive(given.model, given.state, v);
    return push_state(lua, v);
}

/* flux(Q, j) -> F_j */
static int flux(lua_State *lua) {
    const Arguments given = check_arguments(lua, 2);
    double f[DB_VARIABLES];
    db_model_flux(given.model, given.state, given.axis, f);
    return push_state(lua, f);
}

/* products(Q, j, ∂_j Q) -> B_j ∂_j Q */
static int products(lua_State *lua) {
    const Arguments given = check_arguments(lua, 3);
    double sum[DB_VARIABLES];
    db_model_products(given.model, given.state, given.axis, given.derivative, sum);
    return push_state(lua, sum);
}

/* primitive_rate(V, j, ∂_j V) -> ∂t V, where V varies along x_j alone */
static int primitive_rate(lua_State *lua) {
    const Arguments given = check_arguments(lua, 3);
    double gradient[3 * DB_VARIABLES] = {0}, rate[DB_VARIABLES];
    for (int i = 0; i < DB_VARIABLES; i++)
        gradient[given.axis * DB_VARIABLES + i] = given.derivative[i];
    db_model_primitive_rate(given.model, given.state, gradient, rate);
    return push_state(lua, rate);
}

/* signal_speed(Q, j) -> max |λ − u_j| */
static int signal_speed(lua_State *lua) {
    const Arguments given = check_arguments(lua, 2);
    lua_pushnumber(lua, db_model_signal_speed(given.model, given.state, given.axis));
    return 1;
}

int db_lua_open_model(lua_State *lua) {
    static const luaL_Reg methods[] = {{"to_conserved", to_conserved},
                                       {"to_primitive", to_primitive},
                                       {"flux", flux},
                                       {"products", products},
                                       {"primitive_rate", primitive_rate},
                                       {"signal_speed", signal_speed},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {{"new", new_model}, {NULL, NULL}};
    db_lua_define_type(lua, MODEL, methods);
    luaL_newlib(lua, functions);
    return 1;
}
