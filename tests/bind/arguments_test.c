#include "bind/interpreter.h"

/* read{...} -> sigma, cfl, dim, degree, land, flux. The index -1 fails if a reader leaves litter.
 */
static int read_spec(lua_State *lua) {
    static const char *const keys[] = {"sigma", "cfl", "dim", "degree", "land", "flux", NULL};
    static const char *const fluxes[] = {"hll", "rusanov", NULL};
    db_lua_check_keys(lua, -1, keys);
    const double sigma = db_lua_number(lua, -1, "sigma");
    const double cfl = db_lua_number_or(lua, -1, "cfl", 0.9);
    const int dim = db_lua_integer(lua, -1, "dim");
    const int degree = db_lua_integer_or(lua, -1, "degree", 3);
    const bool land = db_lua_boolean_or(lua, -1, "land", true);
    const int flux = db_lua_choice_or(lua, -1, "flux", fluxes, 0);
    lua_pushfstring(lua, "%f %f %d %d %d %d", sigma, cfl, dim, degree, land, flux);
    return 1;
}

static void values_and_defaults_are_read(void **state) {
    lua_register(*state, "read", read_spec);
    assert_runs(*state, "return read {sigma = 1, dim = 2}");
    assert_string_equal(lua_tostring(*state, -1), "1.0 0.9 2 3 1 0");
    assert_runs(*state, "return read {sigma = 0, cfl = 0.5, dim = 3.0, degree = 0, land = false,"
                        "             flux = 'rusanov'}");
    assert_string_equal(lua_tostring(*state, -1), "0.0 0.5 3 0 0 1");
}

static void bad_values_are_refused_by_key(void **state) {
    static const char *const faults[][2] = {
        {"read {dim = 2}", "sigma is missing"},
        {"read {sigma = 1}", "dim is missing"},
        {"read {sigma = '1', dim = 2}", "sigma must be a number, not '1'"},
        {"read {sigma = 1, cfl = 0/0, dim = 2}", "cfl must be a number, not NaN"},
        {"read {sigma = 1, dim = 2.5}", "dim must be an integer, not 2.5"},
        {"read {sigma = 1, dim = 0/0}", "dim must be an integer, not NaN"},
        {"read {sigma = 1, dim = (1 << 32) + 2}", "dim must be an integer of magnitude at most"},
        {"read {sigma = 1, dim = 2, land = 'no'}", "land must be true or false, not 'no'"},
        {"read {sigma = 1, dim = 2, flux = '%s'}", "flux must be one of hll, rusanov, not '%s'"},
        {"read {sigma = 1, dim = 2, flux = {}}", "flux must be one of hll, rusanov, not a table"},
        {"read {sigma = 1, dim = 2, degre = 3}", "unknown key 'degre'; the keys are sigma, cfl,"},
        {"read {7, sigma = 1, dim = 2}", "unknown key 1;"},
        {"read(3)", "expected a table, not number"},
    };
    lua_register(*state, "read", read_spec);
    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++)
        assert_raises(*state, faults[i][0], faults[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        LUA_TEST(values_and_defaults_are_read),
        LUA_TEST(bad_values_are_refused_by_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
