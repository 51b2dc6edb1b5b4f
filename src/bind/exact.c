/* dropbench.native.exact: the flows and formulas of src/exact. */
#include "bind/bind.h"

#include "exact/droplet.h"
#include "exact/ellipse.h"
#include "exact/oscillation.h"
#include "exact/pressure.h"
#include "exact/riemann.h"

#include <string.h>

/* The list of coordinates under `key`, if there is one. */
static bool read_point(lua_State *lua, const char *key, int dim, double point[3]) {
    const bool given = lua_getfield(lua, 1, key) != LUA_TNIL;
    for (int d = 0; given && d < dim && d < 3; d++) {
        if (!lua_istable(lua, -1) || lua_geti(lua, -1, d + 1) != LUA_TNUMBER)
            db_lua_raise(lua, "%s must be a list of %d numbers", key, dim);
        point[d] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
    return given;
}

#define DROP_KEYS                                                                                  \
    "sigma", "p_atm", "alpha_min", "alpha_max", "rho1", "rho2", "u", "v", "w", "centre", "lower",  \
        "upper"

static DbDrop read_drop(lua_State *lua, int dim) {
    DbDrop drop = {.dim = dim};
    drop.sigma = db_lua_number(lua, 1, "sigma");
    drop.p_atm = db_lua_number(lua, 1, "p_atm");
    drop.alpha_min = db_lua_number(lua, 1, "alpha_min");
    drop.alpha_max = db_lua_number(lua, 1, "alpha_max");
    drop.rho1 = db_lua_number(lua, 1, "rho1");
    drop.rho2 = db_lua_number(lua, 1, "rho2");
    for (int d = 0; d < 3; d++)
        drop.velocity[d] = db_lua_number_or(lua, 1, db_primitive_name(DB_U + d), 0);
    read_point(lua, "centre", dim, drop.centre);

    double lower[3] = {0};
    double upper[3] = {0};
    const bool periodic = read_point(lua, "lower", dim, lower);
    if (read_point(lua, "upper", dim, upper) != periodic)
        db_lua_raise(lua, "a periodic box needs both lower and upper");
    DbError error;
    if (periodic)
        db_lua_raise_unless_ok(lua, db_drop_enclose(&drop, lower, upper, &error), &error);
    return drop;
}

static int new_droplet(lua_State *lua) {
    static const char *const keys[] = {"dim",     "radius", "k_eps", "ripple", "ripple_wavenumber",
                                       DROP_KEYS, NULL};
    db_lua_check_keys(lua, 1, keys);
    DbDroplet droplet = {.drop = read_drop(lua, db_lua_integer_or(lua, 1, "dim", 2))};
    droplet.radius = db_lua_number(lua, 1, "radius");
    droplet.k_eps = db_lua_number(lua, 1, "k_eps");
    droplet.ripple = db_lua_number_or(lua, 1, "ripple", 0);
    droplet.ripple_wavenumber = droplet.ripple == 0
                                    ? db_lua_number_or(lua, 1, "ripple_wavenumber", 0)
                                    : db_lua_number(lua, 1, "ripple_wavenumber");
    DbFlow flow;
    DbError error;
    db_lua_raise_unless_ok(lua, db_droplet_create(&droplet, &flow, &error), &error);
    db_lua_push_flow(lua, flow, db_droplet_destroy);
    return 1;
}

static int new_ellipse(lua_State *lua) {
    static const char *const keys[] = {"rx", "ry", "eps", "angle", DROP_KEYS, NULL};
    db_lua_check_keys(lua, 1, keys);
    DbEllipse ellipse = {.drop = read_drop(lua, 2)};
    ellipse.rx = db_lua_number(lua, 1, "rx");
    ellipse.ry = db_lua_number(lua, 1, "ry");
    ellipse.eps = db_lua_number(lua, 1, "eps");
    ellipse.angle = db_lua_number_or(lua, 1, "angle", 0);
    DbFlow flow;
    DbError error;
    db_lua_raise_unless_ok(lua, db_ellipse_create(&ellipse, &flow, &error), &error);
    db_lua_push_flow(lua, flow, db_ellipse_destroy);
    return 1;
}

static int new_riemann(lua_State *lua) {
    static const char *const keys[] = {"left", "right",    "gamma1", "pi1",    "gamma2", "pi2",
                                       "axis", "position", "time",   "kapila", NULL};
    static const char *const axes[] = {"x", "y", "z", NULL};
    db_lua_check_keys(lua, 1, keys);
    DbRiemann riemann = {.axis = db_lua_choice_or(lua, 1, "axis", axes, 0)};
    riemann.gamma1 = db_lua_number(lua, 1, "gamma1");
    riemann.pi1 = db_lua_number(lua, 1, "pi1");
    riemann.gamma2 = db_lua_number(lua, 1, "gamma2");
    riemann.pi2 = db_lua_number(lua, 1, "pi2");
    riemann.position = db_lua_number_or(lua, 1, "position", 0);
    riemann.time = db_lua_number_or(lua, 1, "time", 0);
    riemann.allaire = !db_lua_boolean_or(lua, 1, "kapila", true);
    for (int side = 0; side < 2; side++) {
        lua_getfield(lua, 1, keys[side]);
        db_lua_check_primitive(lua, -1, keys[side], &db_standard_variables, riemann.state[side]);
    }
    DbFlow flow;
    DbError error;
    db_lua_raise_unless_ok(lua, db_riemann_create(&riemann, &flow, &error), &error);
    db_lua_push_flow(lua, flow, db_riemann_destroy);
    return 1;
}

static const DbFormula *check_formula(lua_State *lua, int index) {
    static const DbFormula *const formulas[] = {&db_pressure_formula,    &db_droplet_formula,
                                                &db_riemann_formula,     &db_shock_formula,
                                                &db_oscillation_formula, NULL};
    const char *name = luaL_checkstring(lua, index);
    for (int i = 0; formulas[i]; i++)
        if (strcmp(formulas[i]->name, name) == 0)
            return formulas[i];
    db_lua_raise(lua, "unknown exact solution '%s'", name);
}

/* evaluate(name, { key = text }, digits) -> { { name =, value =, error = }, ... }, all text */
static int evaluate(lua_State *lua) {
    const DbFormula *formula = check_formula(lua, 1);
    db_lua_check_keys(lua, 2, formula->inputs);
    const lua_Integer digits = luaL_checkinteger(lua, 3);
    luaL_argcheck(lua, digits == (int)digits, 3, "too many digits");
    luaL_checkstack(lua, DB_FORMULA_MAX_VALUES + LUA_MINSTACK, NULL);
    const char *inputs[DB_FORMULA_MAX_VALUES] = {NULL};
    for (int i = 0; formula->inputs[i]; i++) {
        if (lua_getfield(lua, 2, formula->inputs[i]) != LUA_TSTRING)
            db_lua_raise(lua, "%s is missing", formula->inputs[i]);
        inputs[i] = lua_tostring(lua, -1);
    }

    DbDecimal outputs[DB_FORMULA_MAX_VALUES];
    DbError error;
    db_lua_raise_unless_ok(lua, db_formula_evaluate(formula, inputs, (int)digits, outputs, &error),
                           &error);
    lua_newtable(lua);
    for (int i = 0; formula->outputs[i]; i++) {
        lua_createtable(lua, 0, 3);
        db_lua_set_text(lua, "name", formula->outputs[i]);
        db_lua_set_text(lua, "value", outputs[i].value);
        db_lua_set_text(lua, "error", outputs[i].error);
        lua_seti(lua, -2, i + 1);
    }
    return 1;
}

/* max_digits(name) -> integer */
static int max_digits(lua_State *lua) {
    lua_pushinteger(lua, check_formula(lua, 1)->max_digits);
    return 1;
}

int db_lua_open_exact(lua_State *lua) {
    static const luaL_Reg functions[] = {{"droplet", new_droplet},
                                         {"ellipse", new_ellipse},
                                         {"riemann", new_riemann},
                                         {"evaluate", evaluate},
                                         {"max_digits", max_digits},
                                         {"manufactured", db_lua_manufactured},
                                         {"linear_wave", db_lua_linear_wave},
                                         {NULL, NULL}};
    luaL_newlib(lua, functions);
    return 1;
}
