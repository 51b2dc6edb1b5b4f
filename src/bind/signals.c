/* Signals that ask a run to stop. A handler can reach nothing but a global, so here is the
 * program's only one. */
#include "bind/bind.h"

#include <signal.h>

static volatile sig_atomic_t caught; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

static const struct {
    int number;
    const char *name;
} SIGNALS[] = {{SIGHUP, "SIGHUP"}, {SIGINT, "SIGINT"}, {SIGTERM, "SIGTERM"}, {SIGUSR1, "SIGUSR1"}};

enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

static void note(int number) {
    caught = number;
}

/* nohup starts a program with SIGHUP ignored, so that it outlives its terminal. */
static bool is_under_nohup(void) {
    struct sigaction present;
    return sigaction(SIGHUP, NULL, &present) == 0 && present.sa_handler == SIG_IGN;
}

/* system.catch_signals(on). A second SIGINT is not caught: Ctrl-C twice ends the program. */
int db_lua_catch_signals(lua_State *lua) {
    const bool on = lua_toboolean(lua, 1);
    for (int k = 0; k < SIGNAL_COUNT; k++) {
        if (SIGNALS[k].number == SIGHUP && is_under_nohup())
            continue;
        struct sigaction action = {.sa_handler = on ? note : SIG_DFL, .sa_flags = SA_RESTART};
        if (SIGNALS[k].number == SIGINT)
            action.sa_flags |= (int)SA_RESETHAND;
        sigemptyset(&action.sa_mask);
        sigaction(SIGNALS[k].number, &action, NULL);
    }
    return 0;
}

bool db_caught_signal(void) {
    return caught != 0;
}

/* system.signal() names the last signal caught, if any was. */
int db_lua_signal(lua_State *lua) {
    for (int k = 0; k < SIGNAL_COUNT; k++)
        if (caught == SIGNALS[k].number) {
            lua_pushstring(lua, SIGNALS[k].name);
            return 1;
        }
    lua_pushnil(lua);
    return 1;
}
