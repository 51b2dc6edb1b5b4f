/* The program's way into Lua. */
#ifndef DROPBENCH_BIND_CORE_H
#define DROPBENCH_BIND_CORE_H

enum { DB_EXIT_FAILED = 1, DB_EXIT_BAD_USAGE = 2, DB_EXIT_INTERNAL = 70 };

/* Each runs in a fresh interpreter and returns the program's exit status. */
int db_lua_run_command(int count, char *const arguments[]);
int db_lua_run_script(int count, char *const arguments[]); /* arguments[0] is the script */

#endif
