/* A cmocka fixture: each test gets its own Lua interpreter as its state. */
#ifndef DROPBENCH_TESTS_BIND_INTERPRETER_H
#define DROPBENCH_TESTS_BIND_INTERPRETER_H

#include "bind/bind.h"

#include <lualib.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

static inline int open_interpreter(void **state) {
    *state = luaL_newstate();
    luaL_openlibs(*state);
    return 0;
}

static inline int close_interpreter(void **state) {
    lua_close(*state);
    return 0;
}

#define LUA_TEST(test) cmocka_unit_test_setup_teardown(test, open_interpreter, close_interpreter)

/* Leaves what the code returns on the stack. */
static inline void assert_runs(lua_State *lua, const char *code) {
    if (luaL_dostring(lua, code))
        fail_msg("%s: %s", code, lua_tostring(lua, -1));
}

static inline void assert_starts_with(const char *text, const char *start) {
    if (strncmp(text, start, strlen(start)) != 0)
        fail_msg("\"%s\" does not start with \"%s\"", text, start);
}

static inline void assert_raises(lua_State *lua, const char *code, const char *message_start) {
    assert_true(luaL_dostring(lua, code));
    assert_starts_with(lua_tostring(lua, -1), message_start);
    lua_pop(lua, 1);
}

#endif
