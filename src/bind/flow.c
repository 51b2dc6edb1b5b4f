/* Flows in both directions: a DbFlow that Lua can call, and a Lua function that C can sample. */
#include "bind/bind.h"

#include <math.h>
#include <string.h>

static const char flow_type[] = "dropbench.flow";

/* In the registry: the function of each live wrapper, by the wrapper's address. */
static const char functions_key[] = "dropbench.flow.functions";

typedef struct {
    DbFlow flow;
    void (*destroy)(void *context);
    /* For a wrapped function: the coroutine that last took the flow, and what it may give. */
    lua_State *caller;
    const DbVariables *fields;
} Box;

static bool is_variable(lua_State *lua, int index, const DbVariables *fields) {
    return lua_type(lua, index) == LUA_TSTRING &&
           db_variables_find(fields, lua_tostring(lua, index)) >= 0;
}

static const char *push_names(lua_State *lua, const DbVariables *fields) {
    const char *names[DB_MOST_VARIABLES + 1] = {NULL};
    for (int variable = 0; variable < fields->count; variable++)
        names[variable] = fields->of[variable].primitive;
    return db_lua_push_joined(lua, "the primitive variables are ", names);
}

static DbStatus read_primitive(lua_State *lua, int table, const DbVariables *fields,
                               double *primitive, DbError *error) {
    if (!lua_istable(lua, table))
        return DB_FAIL(error, DB_BAD_INPUT, "expected a table of primitive variables, not %s",
                       luaL_typename(lua, table));
    for (lua_pushnil(lua); lua_next(lua, table); lua_pop(lua, 1))
        if (!is_variable(lua, -2, fields)) {
            const char *key = luaL_tolstring(lua, -2, NULL);
            return DB_FAIL(error, DB_BAD_INPUT, "unknown key '%s'; %s", key,
                           push_names(lua, fields));
        }

    for (int variable = 0; variable < fields->count; variable++) {
        const char *name = fields->of[variable].primitive;
        const int type = lua_getfield(lua, table, name);
        if (type == LUA_TNIL && fields->of[variable].required)
            return DB_FAIL(error, DB_BAD_INPUT, "%s is missing", name);
        if (type != LUA_TNIL && type != LUA_TNUMBER)
            return DB_FAIL(error, DB_BAD_INPUT, "%s must be a number, not a %s", name,
                           lua_typename(lua, type));
        primitive[variable] = lua_tonumber(lua, -1); /* nil gives zero */
        if (!isfinite(primitive[variable]))
            return DB_FAIL(error, DB_BAD_INPUT, "%s must be finite, not %s", name,
                           isnan(primitive[variable]) ? "NaN" : "infinite");
        lua_pop(lua, 1);
    }
    return DB_OK;
}

void db_lua_check_primitive(lua_State *lua, int index, const char *what, const DbVariables *fields,
                            double *primitive) {
    DbError error;
    if (read_primitive(lua, lua_absindex(lua, index), fields, primitive, &error) != DB_OK)
        db_lua_raise(lua, "%s: %s", what, error.message);
}

/* flow(x, y, z, t); what is left out is zero. */
static int call_flow(lua_State *lua) {
    const DbFlow flow = db_lua_check_flow(lua, 1, &db_standard_variables);
    const double x[3] = {luaL_optnumber(lua, 2, 0), luaL_optnumber(lua, 3, 0),
                         luaL_optnumber(lua, 4, 0)};
    const double t = luaL_optnumber(lua, 5, 0);
    double primitive[DB_MOST_VARIABLES];
    DbError error;
    db_lua_raise_unless_ok(lua, flow.sample(flow.context, x, t, primitive, &error), &error);
    const DbVariables *given = flow.variables ? flow.variables : &db_standard_variables;
    lua_createtable(lua, 0, given->count);
    for (int variable = 0; variable < given->count; variable++)
        db_lua_set_number(lua, given->of[variable].primitive, primitive[variable]);
    return 1;
}

static int collect_flow(lua_State *lua) {
    Box *box = luaL_checkudata(lua, 1, flow_type);
    if (box->destroy != NULL)
        box->destroy((void *)box->flow.context);
    *box = (Box){0};
    return 0;
}

void db_lua_push_flow(lua_State *lua, DbFlow flow, void (*destroy)(void *context)) {
    static const luaL_Reg methods[] = {{"__call", call_flow}, {"__gc", collect_flow}, {NULL, NULL}};
    Box *box = lua_newuserdatauv(lua, sizeof *box, 1);
    *box = (Box){.flow = flow, .destroy = destroy};
    if (luaL_newmetatable(lua, flow_type))
        luaL_setfuncs(lua, methods, 0);
    lua_setmetatable(lua, -2);
}

typedef struct {
    const Box *box;
    const double *x;
    double t;
    double *primitive;
} Request;

static int answer_request(lua_State *lua) {
    const Request *request = lua_touserdata(lua, 1);
    lua_getfield(lua, LUA_REGISTRYINDEX, functions_key);
    lua_rawgetp(lua, -1, request->box);
    for (int axis = 0; axis < 3; axis++)
        lua_pushnumber(lua, request->x[axis]);
    lua_pushnumber(lua, request->t);
    lua_call(lua, 4, 1);
    DbError error;
    const DbStatus status =
        read_primitive(lua, lua_gettop(lua), request->box->fields, request->primitive, &error);
    db_lua_raise_unless_ok(lua, status, &error);
    return 0;
}

static int error_to_text(lua_State *lua) {
    luaL_tolstring(lua, 1, NULL);
    return 1;
}

/* All that may raise happens under pcall: an error must not unwind the library's frames. */
static DbStatus sample_function(const void *context, const double x[3], double t, double *primitive,
                                DbError *error) {
    const Box *box = context;
    lua_State *lua = box->caller;
    if (!lua_checkstack(lua, 3))
        return DB_FAIL(error, DB_NO_MEMORY, "no room on the Lua stack to call a flow");
    Request request = {box, x, t, NULL};
    request.primitive = primitive;
    const int top = lua_gettop(lua);
    lua_pushcfunction(lua, error_to_text);
    lua_pushcfunction(lua, answer_request);
    lua_pushlightuserdata(lua, &request);
    DbStatus status = DB_OK;
    if (lua_pcall(lua, 1, 0, top + 1) != LUA_OK)
        status = DB_FAIL(error, DB_BAD_INPUT, "the flow at x = %g, y = %g, z = %g, t = %g: %s",
                         x[0], x[1], x[2], t, lua_tostring(lua, -1));
    lua_settop(lua, top);
    return status;
}

/* The wrapper keeps the function alive; the registry's table only finds it, and so is weak. */
static void wrap_function(lua_State *lua, int slot) {
    db_lua_push_flow(lua, (DbFlow){.sample = sample_function}, NULL);
    Box *box = lua_touserdata(lua, -1);
    box->flow.context = box;
    lua_pushvalue(lua, slot);
    lua_setiuservalue(lua, -2, 1);

    if (!luaL_getsubtable(lua, LUA_REGISTRYINDEX, functions_key)) {
        lua_createtable(lua, 0, 1);
        lua_pushliteral(lua, "v");
        lua_setfield(lua, -2, "__mode");
        lua_setmetatable(lua, -2);
    }
    lua_pushvalue(lua, slot);
    lua_rawsetp(lua, -2, box);
    lua_pop(lua, 1);
    lua_replace(lua, slot);
}

DbFlow db_lua_check_flow(lua_State *lua, int index, const DbVariables *fields) {
    const int slot = lua_absindex(lua, index);
    if (lua_isfunction(lua, slot))
        wrap_function(lua, slot);
    Box *box = luaL_testudata(lua, slot, flow_type);
    if (box == NULL || box->flow.sample == NULL)
        db_lua_raise(lua, "a flow must be an exact solution or a function of x, y, z, t, not %s",
                     luaL_typename(lua, slot));
    const DbVariables *own = box->flow.variables;
    for (int k = DB_VARIABLES; own && k < own->count && k < fields->count; k++)
        if (strcmp(own->of[k].primitive, fields->of[k].primitive) != 0)
            db_lua_raise(lua, "the flow was made for another model, with the field %s",
                         own->of[k].primitive);
    box->caller = lua;
    box->fields = fields;
    return box->flow;
}
