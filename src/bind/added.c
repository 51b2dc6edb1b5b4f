/* A scripted model's terms for a manufactured solution, as lua/dropbench/model/residual.lua writes
 * them: added = { fields = { … }, programs = { { step, … }, … } }. */
#include "bind/added.h"

#define NAME(op, name, operands) name,
#define OPERANDS(op, name, operands) operands,
static const char *const OPERATIONS[] = {DB_EACH_OPERATION(NAME) NULL};
static const int OPERAND_COUNT[] = {DB_EACH_OPERATION(OPERANDS)};

static int read_variable(lua_State *lua, int table, const DbVariables *variables) {
    const bool named = lua_getfield(lua, table, "variable") == LUA_TSTRING;
    const int variable = named ? db_variables_find(variables, lua_tostring(lua, -1)) : -1;
    if (variable < 0)
        db_lua_raise(lua, "a step of the added terms names no variable of the model");
    return variable;
}

/* From the top of the stack. It follows `earlier` steps of its axis. */
static DbStep read_step(lua_State *lua, int axis, int earlier, const DbVariables *variables) {
    const int table = lua_gettop(lua);
    db_lua_check_keys(lua, table,
                      (const char *const[]){"op", "operands", "variable", "number", NULL});
    DbStep step = {.op = db_lua_choice_or(lua, table, "op", OPERATIONS, DB_OP_CONSTANT),
                   .axis = axis,
                   .number = db_lua_number_or(lua, table, "number", 0)};
    const int operands = db_lua_push_list(lua, table, "operands");
    for (int k = 0; k < OPERAND_COUNT[step.op]; k++) {
        const lua_Integer operand =
            k < operands && lua_rawgeti(lua, table + 1, k + 1) ? lua_tointeger(lua, -1) : 0;
        if (operand < 1 || operand > earlier)
            db_lua_raise(lua, "step %d of the added terms must read earlier steps", earlier + 1);
        step.operand[k] = (int)operand - 1;
    }
    if (step.op == DB_OP_PRIMITIVE || step.op == DB_OP_CONSERVED || step.op == DB_OP_TERM)
        step.index = read_variable(lua, table, variables);
    if (step.op == DB_OP_PLACE)
        step.index = (int)fmin(fmax(step.number - 1, 0), 3);
    lua_settop(lua, table - 1);
    return step;
}

const DbAdded *db_lua_push_added(lua_State *lua, int keys) {
    if (lua_getfield(lua, keys, "added") == LUA_TNIL)
        return NULL;
    const int table = lua_gettop(lua);
    db_lua_check_keys(lua, table, (const char *const[]){"fields", "programs", NULL});
    const int axes = db_lua_push_list(lua, table, "programs");
    int steps[3] = {0};
    for (int axis = 0; axis < 3 && axis < axes; axis++) {
        lua_rawgeti(lua, table + 1, axis + 1);
        steps[axis] = lua_istable(lua, -1) ? (int)lua_rawlen(lua, -1) : 0;
        if (steps[axis] > DB_MOST_STEPS)
            db_lua_raise(lua, "a manufactured solution takes at most %d operations along an axis",
                         DB_MOST_STEPS);
    }
    DbAdded *added =
        lua_newuserdatauv(lua, db_added_size((size_t)steps[0] + steps[1] + steps[2]), 0);
    added->has_psi = db_lua_read_variables(lua, table, &added->variables);
    added->steps = 0;
    for (int axis = 0; axis < 3; axis++)
        for (int k = 0; k < steps[axis]; k++) {
            lua_rawgeti(lua, table + 2 + axis, k + 1);
            added->step[added->steps++] = read_step(lua, axis, k, &added->variables);
        }
    return added;
}
