/* The flows of dropbench.native.exact that are made of plane waves. */
#include "base/variant.h"
#include "bind/added.h"
#include "exact/linear_wave.h"

#define SYSTEM_KEYS                                                                                \
    "gamma1", "pi1", "gamma2", "pi2", "sigma", "model", "ch", "kappa", "glm_energy", "kapila"

static DbSystem read_system(lua_State *lua) {
    const DbVariant model =
        db_lua_choice_or(lua, 1, "model", db_variant_names(), DB_GODUNOV_POWELL);
    DbSystem system = {.godunov_powell = db_variant_has_godunov_powell(model)};
    system.gamma[0] = db_lua_number(lua, 1, "gamma1");
    system.pi[0] = db_lua_number(lua, 1, "pi1");
    system.gamma[1] = db_lua_number(lua, 1, "gamma2");
    system.pi[1] = db_lua_number(lua, 1, "pi2");
    system.sigma = db_lua_number(lua, 1, "sigma");
    system.allaire = !db_lua_boolean_or(lua, 1, "kapila", true);
    if (db_variant_cleans(model)) {
        system.ch = db_lua_number(lua, 1, "ch");
        system.kappa = db_lua_number_or(lua, 1, "kappa", 0);
        system.glm_energy = db_lua_boolean_or(lua, 1, "glm_energy", false);
    }
    return system;
}

static void read_mean(lua_State *lua, const DbVariables *variables, double *mean) {
    lua_getfield(lua, 1, "mean");
    db_lua_check_primitive(lua, -1, "mean", variables, mean);
    lua_pop(lua, 1);
}

static void read_wavenumber(lua_State *lua, int table, double wavenumber[3]) {
    const bool list = lua_getfield(lua, table, "wavenumber") == LUA_TTABLE;
    const lua_Integer count = list ? luaL_len(lua, -1) : 0;
    for (int d = 0; d == 0 || d < count; d++) {
        if (count < 1 || count > 3 || lua_geti(lua, -1, d + 1) != LUA_TNUMBER)
            db_lua_raise(lua, "wavenumber must be a list of 1 to 3 numbers");
        wavenumber[d] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
}

/* By primitive variable. Whatever is left out, even the whole table, is zero. */
static void read_amplitudes(lua_State *lua, int table, const char *key,
                            const DbVariables *variables, double *amplitude) {
    const char *names[DB_MOST_VARIABLES + 1] = {NULL};
    for (int i = 0; i < variables->count; i++)
        names[i] = variables->of[i].primitive;
    if (lua_getfield(lua, table, key) != LUA_TNIL) {
        if (!lua_istable(lua, -1))
            db_lua_raise(lua, "%s must be a table of amplitudes by variable", key);
        db_lua_check_keys(lua, lua_gettop(lua), names);
        for (int i = 0; i < variables->count; i++)
            amplitude[i] = db_lua_number_or(lua, lua_gettop(lua), names[i], 0);
    }
    lua_pop(lua, 1);
}

static void read_waves(lua_State *lua, DbHarmonic *harmonic) {
    static const char *const keys[] = {"wavenumber", "frequency", "sine", "cosine", NULL};
    const lua_Integer count = lua_getfield(lua, 1, "waves") == LUA_TTABLE ? luaL_len(lua, -1) : 0;
    if (count < 1 || count > DB_MAX_PLANE_WAVES)
        db_lua_raise(lua, "waves must be a list of 1 to %d waves", DB_MAX_PLANE_WAVES);
    const DbVariables *variables = db_system_variables(&harmonic->system);
    harmonic->waves = (int)count;
    for (int w = 0; w < harmonic->waves; w++) {
        DbPlaneWave *wave = &harmonic->wave[w];
        if (lua_geti(lua, -1, w + 1) != LUA_TTABLE)
            db_lua_raise(lua, "wave %d must be a table", w + 1);
        const int table = lua_gettop(lua);
        db_lua_check_keys(lua, table, keys);
        read_wavenumber(lua, table, wave->wavenumber);
        wave->frequency = db_lua_number(lua, table, "frequency");
        read_amplitudes(lua, table, "sine", variables, wave->sine);
        read_amplitudes(lua, table, "cosine", variables, wave->cosine);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
}

/* manufactured(table) -> flow */
int db_lua_manufactured(lua_State *lua) {
    static const char *const keys[] = {"mean", "waves", "gravity", "added", SYSTEM_KEYS, NULL};
    db_lua_check_keys(lua, 1, keys);
    DbHarmonic harmonic = {.system = read_system(lua)};
    db_lua_vector_or(lua, 1, "gravity", 1, harmonic.system.gravity);
    harmonic.system.added = db_lua_push_added(lua, 1);
    read_mean(lua, db_system_variables(&harmonic.system), harmonic.mean);
    read_waves(lua, &harmonic);
    DbFlow flow;
    DbError error;
    db_lua_raise_unless_ok(lua, db_manufactured_create(&harmonic, &flow, &error), &error);
    db_lua_push_flow(lua, flow, db_harmonic_destroy);
    return 1;
}

/* linear_wave(table) -> { flow =, speed = } */
int db_lua_linear_wave(lua_State *lua) {
    static const char *const keys[] = {"mean",     "family",       "wavenumber", "amplitude",
                                       "backward", "polarisation", SYSTEM_KEYS,  NULL};
    static const char *const families[] = {"acoustic", "capillary", "cleaning", "contact", NULL};
    db_lua_check_keys(lua, 1, keys);
    DbLinearWave wave = {.system = read_system(lua)};
    read_mean(lua, &db_standard_variables, wave.mean);
    read_wavenumber(lua, 1, wave.wavenumber);
    wave.family = db_lua_choice_or(lua, 1, "family", families, DB_ACOUSTIC);
    wave.amplitude = db_lua_number(lua, 1, "amplitude");
    wave.backward = db_lua_boolean_or(lua, 1, "backward", false);
    wave.polarisation = db_lua_number_or(lua, 1, "polarisation", 0);
    DbHarmonic harmonic;
    double speed;
    DbFlow flow;
    DbError error;
    db_lua_raise_unless_ok(lua, db_linear_wave_solve(&wave, &harmonic, &speed, &error), &error);
    db_lua_raise_unless_ok(lua, db_harmonic_create(&harmonic, &flow, &error), &error);
    lua_newtable(lua);
    db_lua_push_flow(lua, flow, db_harmonic_destroy);
    lua_setfield(lua, -2, "flow");
    db_lua_set_number(lua, "speed", speed);
    return 1;
}
