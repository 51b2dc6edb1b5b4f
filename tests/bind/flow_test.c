#include "bind/interpreter.h"

static const double origin[3] = {0, 0, 0};

static DbStatus sample_ramp(const void *context, const double x[3], double t,
                            double primitive[DB_VARIABLES], DbError *error) {
    (void)context;
    if (t < 0)
        return DB_FAIL(error, DB_BAD_INPUT, "t is negative");
    for (int variable = 0; variable < DB_VARIABLES; variable++)
        primitive[variable] = variable + 100 * x[0] + 1000 * x[1] + 10000 * x[2] + t;
    return DB_OK;
}

static void count_destruction(void *context) {
    ++*(int *)context;
}

static DbFlow flow_of(lua_State *lua, const char *code) {
    assert_runs(lua, code);
    return db_lua_check_flow(lua, -1, &db_standard_variables);
}

static void lua_calls_a_native_flow(void **state) {
    db_lua_push_flow(*state, (DbFlow){.sample = sample_ramp}, NULL);
    lua_setglobal(*state, "flow");
    assert_runs(*state, "local q = flow(1, 2, 3, 0.5)\n"
                        "assert(q.rho1 == 32100.5 and q.p == 32105.5 and q.psi3 == 32113.5)\n"
                        "assert(flow(1).alpha1 == 106)");
    assert_raises(*state, "flow(0, 0, 0, -1)", "t is negative");
}

static void a_native_flow_is_destroyed_once_when_collected(void **state) {
    int destructions = 0;
    db_lua_push_flow(*state, (DbFlow){.sample = sample_ramp, .context = &destructions},
                     count_destruction);
    lua_gc(*state, LUA_GCCOLLECT);
    assert_int_equal(destructions, 0);
    lua_pop(*state, 1);
    lua_gc(*state, LUA_GCCOLLECT);
    lua_gc(*state, LUA_GCCOLLECT);
    assert_int_equal(destructions, 1);
}

static void c_samples_a_lua_function(void **state) {
    const DbFlow flow = flow_of(*state, "return function(x, y, z, t)\n"
                                        "  return {rho1 = x, rho2 = y, p = z, alpha1 = t, b2 = 7}\n"
                                        "end");
    lua_gc(*state, LUA_GCCOLLECT); /* the slot alone must keep the function alive */
    double primitive[DB_VARIABLES] = {[DB_U] = 99};
    DbError error;
    assert_int_equal(flow.sample(flow.context, (double[]){1, 2, 3}, 4, primitive, &error), DB_OK);
    const double expected[DB_VARIABLES] = {
        [DB_RHO1] = 1, [DB_RHO2] = 2, [DB_P] = 3, [DB_ALPHA] = 4, [DB_B + 1] = 7};
    assert_memory_equal(primitive, expected, sizeof expected);
    assert_int_equal(lua_gettop(*state), 1);
}

static void two_functions_are_kept_apart(void **state) {
    const DbFlow flows[] = {
        flow_of(*state, "return function() return {rho1 = 1, rho2 = 1, alpha1 = 1, p = 0} end"),
        flow_of(*state, "return function() return {rho1 = 1, rho2 = 1, alpha1 = 1, p = 1} end")};
    for (int i = 0; i < 2; i++) {
        double primitive[DB_VARIABLES];
        DbError error;
        assert_int_equal(flows[i].sample(flows[i].context, origin, 0, primitive, &error), DB_OK);
        assert_true(primitive[DB_P] == i);
    }
}

static void a_faulty_function_gives_the_key_and_position(void **state) {
    static const char *const faults[][2] = {
        {"return {rho1 = 1, rho2 = 1, p = 1}", "alpha1 is missing"},
        {"return {rho1 = 1, rho2 = 1, p = 1, alpha = 1}", "unknown key 'alpha'"},
        {"return {1, 1, 1, 1}", "unknown key '1'"},
        {"return {rho1 = 1, rho2 = 1, p = '1', alpha1 = 1}", "p must be a number, not a string"},
        {"return {rho1 = 1, rho2 = 1, p = 1, alpha1 = 1, b1 = 0/0}", "b1 must be finite, not NaN"},
        {"return {rho1 = 1/0, rho2 = 1, p = 1, alpha1 = 1}", "rho1 must be finite"},
        {"return", "expected a table of primitive variables, not nil"},
        {"error('no such droplet', 0)", "no such droplet"},
        {"error(setmetatable({}, {__tostring = function() return 'an object' end}))", "an object"},
    };
    static const char place[] = "the flow at x = 0.5, y = -2, z = 0, t = 3: ";
    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++) {
        assert_int_equal(luaL_loadstring(*state, faults[i][0]), LUA_OK);
        const DbFlow flow = db_lua_check_flow(*state, -1, &db_standard_variables);
        double primitive[DB_VARIABLES];
        DbError error;
        assert_int_equal(flow.sample(flow.context, (double[]){0.5, -2, 0}, 3, primitive, &error),
                         DB_BAD_INPUT);
        assert_starts_with(error.message, place);
        assert_starts_with(error.message + strlen(place), faults[i][1]);
        assert_int_equal(lua_gettop(*state), i + 1);
    }
}

static int take_flow(lua_State *lua) {
    db_lua_check_flow(lua, 1, &db_standard_variables);
    return 0;
}

static int take_inflow(lua_State *lua) {
    double primitive[DB_VARIABLES];
    db_lua_check_primitive(lua, -1, "inflow", &db_standard_variables, primitive);
    lua_pushnumber(lua, primitive[DB_U + 1]);
    return 1;
}

static void other_values_are_not_flows(void **state) {
    lua_register(*state, "take", take_flow);
    assert_raises(*state, "take {}", "a flow must be");
    assert_raises(*state, "take(io.stdout)", "a flow must be");
}

static void a_constant_state_is_read_by_name(void **state) {
    lua_register(*state, "take", take_inflow);
    assert_runs(*state, "assert(take {rho1 = 1, rho2 = 1, p = 1, alpha1 = 1, v = 5} == 5)");
    assert_raises(*state, "take {rho1 = 1, p = 1, alpha1 = 1}", "inflow: rho2 is missing");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        LUA_TEST(lua_calls_a_native_flow),
        LUA_TEST(a_native_flow_is_destroyed_once_when_collected),
        LUA_TEST(c_samples_a_lua_function),
        LUA_TEST(two_functions_are_kept_apart),
        LUA_TEST(a_faulty_function_gives_the_key_and_position),
        LUA_TEST(other_values_are_not_flows),
        LUA_TEST(a_constant_state_is_read_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
