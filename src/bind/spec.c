/* A solver's settings from a Lua table. Lists of names follow the order of their enumerations. */
#include "bind/solver.h"

#include <stdio.h>

static const char *const KEYS[] = {"dim",          "cells",     "lower",        "upper",
                                   "boundaries",   "gamma1",    "gravity",      "pi1",
                                   "gamma2",       "pi2",       "sigma",        "model",
                                   "ch",           "kappa",     "glm_energy",   "scheme",
                                   "degree",       "flux",      "predictor",    "picard",
                                   "time_order",   "cfl",       "slope",        "limiter",
                                   "dmp_floor",    "dmp_range", "dmp_relative", "dmp_variables",
                                   "threads",      "t_start",   "positivity",   "fallback",
                                   "exact_mirror", "initial",   "dmp_form",     "alpha_bound",
                                   "fallback_tvd", "extension", "kapila",       NULL};

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Pushes { [key] = entry `place` of the list at `list` }, so that errors in it name the key. */
static void push_entry_as(lua_State *lua, int list, int place, const char *key) {
    lua_createtable(lua, 0, 1);
    lua_geti(lua, list, place);
    lua_setfield(lua, -2, key);
}

static void push_by_axis(lua_State *lua, int spec, const char *key, int dim, int axis) {
    if (lua_getfield(lua, spec, key) != LUA_TTABLE || luaL_len(lua, -1) != dim)
        db_lua_raise(lua, "%s must be a list of %d, one for each axis", key, dim);
    push_entry_as(lua, lua_gettop(lua), axis + 1, key);
}

/* Replaces the side on top of the stack by its `far_field`, if it has one. */
static bool unwrap_far_field(lua_State *lua) {
    if (!lua_istable(lua, -1))
        return false;
    const bool found = lua_getfield(lua, -1, "far_field") != LUA_TNIL;
    if (found)
        db_lua_check_keys(lua, lua_absindex(lua, -2), NAMES("far_field"));
    lua_remove(lua, found ? -2 : -1);
    return found;
}

/* From the top of the stack. A flow is added to the table at `kept`. */
static void read_ambient(lua_State *lua, const char *name, const DbVariables *fields, int kept,
                         DbAmbient *ambient) {
    if (lua_isfunction(lua, -1))
        db_lua_raise(lua,
                     "%s cannot follow a function, since no Lua runs within a time step; give it a "
                     "state, or a flow from dropbench.exact",
                     name);
    if (lua_isuserdata(lua, -1)) {
        ambient->flow = db_lua_check_flow(lua, -1, fields);
        lua_setfield(lua, kept, name);
    } else {
        db_lua_check_primitive(lua, -1, name, fields, ambient->state);
    }
}

static void read_boundary(lua_State *lua, int ends, int side, int kept, DbSettings *settings) {
    char name[32];
    (void)snprintf(name, sizeof name, "the %s %c boundary", side % 2 ? "upper" : "lower",
                   "xyz"[side / 2]);
    const int type = lua_geti(lua, ends, side % 2 + 1);
    if (type == LUA_TNIL)
        db_lua_raise(lua, "%s is missing", name);
    if (type == LUA_TTABLE || type == LUA_TUSERDATA || type == LUA_TFUNCTION) {
        settings->mesh.boundary[side] = unwrap_far_field(lua) ? DB_FAR_FIELD : DB_PRESCRIBED;
        read_ambient(lua, name, db_variables_with(settings->model.extension), kept,
                     &settings->ambient[side]);
        return;
    }
    if (type == LUA_TSTRING && strcmp(lua_tostring(lua, -1), "far_field") == 0)
        db_lua_raise(lua, "%s needs its ambient state: write { far_field = state }", name);
    push_entry_as(lua, ends, side % 2 + 1, name);
    settings->mesh.boundary[side] =
        db_lua_choice_or(lua, -1, name, NAMES("periodic", "outflow", "wall"), 0);
}

static void read_axis(lua_State *lua, int spec, int axis, int kept, DbSettings *settings) {
    DbMeshSettings *mesh = &settings->mesh;
    const int top = lua_gettop(lua);
    push_by_axis(lua, spec, "cells", mesh->dim, axis);
    mesh->cells[axis] = db_lua_integer(lua, -1, "cells");
    push_by_axis(lua, spec, "lower", mesh->dim, axis);
    mesh->lower[axis] = db_lua_number(lua, -1, "lower");
    push_by_axis(lua, spec, "upper", mesh->dim, axis);
    mesh->upper[axis] = db_lua_number(lua, -1, "upper");
    if (lua_getfield(lua, spec, "boundaries") != LUA_TNIL) {
        if (!lua_istable(lua, -1) || lua_geti(lua, -1, axis + 1) != LUA_TTABLE ||
            luaL_len(lua, -1) > 2)
            db_lua_raise(lua, "boundaries must hold a pair { low, high } for each of the %d axes",
                         mesh->dim);
        const int ends = lua_gettop(lua);
        read_boundary(lua, ends, 2 * axis, kept, settings);
        read_boundary(lua, ends, 2 * axis + 1, kept, settings);
    }
    lua_settop(lua, top);
}

void db_lua_read_model(lua_State *lua, int spec, DbModelSettings *model) {
    model->variant = db_lua_choice_or(lua, spec, "model", db_variant_names(), (int)model->variant);
    model->positivity = db_lua_choice_or(lua, spec, "positivity", NAMES("phases", "mixture"), 0);
    model->gamma[0] = db_lua_number(lua, spec, "gamma1");
    model->gamma[1] = db_lua_number(lua, spec, "gamma2");
    model->pi[0] = db_lua_number(lua, spec, "pi1");
    model->pi[1] = db_lua_number(lua, spec, "pi2");
    model->sigma = db_lua_number_or(lua, spec, "sigma", model->sigma);
    model->ch = db_lua_number_or(lua, spec, "ch", model->ch);
    model->kappa = db_lua_number_or(lua, spec, "kappa", model->kappa);
    model->glm_energy = db_lua_boolean_or(lua, spec, "glm_energy", model->glm_energy);
    model->allaire = !db_lua_boolean_or(lua, spec, "kapila", true);
}

/* The default of each choice is its first name. */
static void read_scheme(lua_State *lua, int spec, DbSettings *settings) {
    DbAderSettings *ader = &settings->ader;
    DbTolerance *tolerance = &settings->tolerance;
    settings->scheme = db_lua_choice_or(lua, spec, "scheme", NAMES("dg", "weno", "tvd"), 0);
    settings->flux = db_lua_choice_or(lua, spec, "flux", NAMES("hll", "rusanov", "hllem"), 0);
    settings->slope = db_lua_choice_or(lua, spec, "slope", NAMES("minmod", "mc"), 0);
    settings->limiter = db_lua_choice_or(lua, spec, "limiter", NAMES("none", "tvd", "weno"), 0);
    ader->predictor =
        db_lua_choice_or(lua, spec, "predictor", NAMES("primitive", "conservative"), 0);
    ader->picard = db_lua_choice_or(lua, spec, "picard", NAMES("growing", "full"), 0);
    ader->degree = db_lua_integer_or(lua, spec, "degree", ader->degree);
    ader->time_order = db_lua_integer_or(lua, spec, "time_order", ader->time_order);
    tolerance->floor = db_lua_number_or(lua, spec, "dmp_floor", tolerance->floor);
    tolerance->range = db_lua_number_or(lua, spec, "dmp_range", tolerance->range);
    tolerance->relative = db_lua_number_or(lua, spec, "dmp_relative", tolerance->relative);
    tolerance->primitive =
        db_lua_choice_or(lua, spec, "dmp_variables", NAMES("conserved", "primitive"), 0);
    tolerance->printed = db_lua_choice_or(lua, spec, "dmp_form", NAMES("scaled", "printed"), 0);
    settings->alpha_bound = db_lua_number_or(lua, spec, "alpha_bound", 0);
    settings->fallback = db_lua_boolean_or(lua, spec, "fallback", settings->fallback);
    settings->fallback_tvd = db_lua_boolean_or(lua, spec, "fallback_tvd", false);
    settings->exact_mirror = db_lua_boolean_or(lua, spec, "exact_mirror", false);
    settings->cfl = db_lua_number_or(lua, spec, "cfl", settings->cfl);
}

DbSettings db_lua_check_spec(lua_State *lua, int index) {
    const int spec = lua_absindex(lua, index);
    DbSettings settings = db_settings_default();
    db_lua_check_keys(lua, spec, KEYS);
    settings.mesh.dim = db_lua_integer(lua, spec, "dim");
    db_lua_read_model(lua, spec, &settings.model);
    lua_newtable(lua);
    const int kept = lua_gettop(lua);
    settings.model.extension =
        db_lua_push_extension(lua, spec, settings.mesh.dim, settings.model.variant);
    lua_setfield(lua, kept, "extension");
    for (int axis = 0; settings.mesh.dim <= 3 && axis < settings.mesh.dim; axis++)
        read_axis(lua, spec, axis, kept, &settings);
    db_lua_vector_or(lua, spec, "gravity", settings.mesh.dim, settings.model.gravity);
    read_scheme(lua, spec, &settings);
    settings.threads = db_lua_integer_or(lua, spec, "threads", settings.threads);
    settings.t_start = db_lua_number_or(lua, spec, "t_start", settings.t_start);
    return settings;
}
