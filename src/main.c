/* The program. Its commands are written in Lua: see lua/dropbench/cli.lua.
 * setlocale is never called, so numbers are read and written with a point in every locale. */
#include "bind/core.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

static int run_script(int count, char *const arguments[]) {
    static const char usage[] = "Usage: dropbench lua FILE [ARGUMENT...]\n\n"
                                "Run a Lua script that can require dropbench's modules.\n";
    if (count == 0) {
        (void)fputs(usage, stderr);
        return DB_EXIT_BAD_USAGE;
    }
    if (strcmp(arguments[0], "--help") == 0 || strcmp(arguments[0], "-h") == 0) {
        (void)fputs(usage, stdout);
        return 0;
    }
    return db_lua_run_script(count, arguments);
}

int main(int argc, char *argv[]) {
    /* End quietly when the reader of a pipe has gone, even if our parent ignores the signal. */
    (void)signal(SIGPIPE, SIG_DFL);

    const int status = argc > 1 && strcmp(argv[1], "lua") == 0
                           ? run_script(argc - 2, argv + 2)
                           : db_lua_run_command(argc - 1, argv + 1);

    /* Output lost to a full disk must not look like success. An error has been shown already. */
    if ((fflush(stdout) != 0 || ferror(stdout)) && status != DB_EXIT_BAD_USAGE) {
        (void)fputs("dropbench: cannot write to standard output\n", stderr);
        return status == 0 ? DB_EXIT_FAILED : status;
    }
    return status;
}
