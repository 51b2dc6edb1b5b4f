/* dropbench.native.world: the ranks of this program, and letters between them. */
#include "bind/world.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char world_key[] = "dropbench.world";

DbWorld *db_lua_world(lua_State *lua) {
    lua_getfield(lua, LUA_REGISTRYINDEX, world_key);
    DbWorld *world = lua_touserdata(lua, -1);
    lua_pop(lua, 1);
    return world;
}

void db_dismiss_ranks(DbWorld *world, int status) {
    static const double PATIENCE_SECONDS = 5;
    char none;
    if (world->rank > 0)
        db_world_send(0, "", 0);
    for (int rank = 1; world->rank == 0 && rank < world->count; rank++)
        db_world_send(rank, "", 0);
    for (int rank = 1; world->rank == 0 && rank < world->count; rank++) {
        if (db_world_await(rank, PATIENCE_SECONDS) != 0) {
            (void)fflush(NULL);
            db_world_abort(status != 0 ? status : EXIT_FAILURE);
        }
        db_world_receive(rank, &none, 0);
    }
    db_world_end(world);
}

static int exit_together(lua_State *lua) {
    DbWorld *world = db_lua_world(lua);
    const int status =
        lua_isboolean(lua, 1) ? !lua_toboolean(lua, 1) : (int)luaL_optinteger(lua, 1, 0);
    if (world->rank > 0)
        db_world_abort(status != 0 ? status : EXIT_FAILURE);
    db_dismiss_ranks(world, status);
    exit(status);
}

void db_lua_join_world(lua_State *lua, DbWorld *world) {
    lua_pushlightuserdata(lua, world);
    lua_setfield(lua, LUA_REGISTRYINDEX, world_key);
    if (world->count == 1)
        return;
    lua_getglobal(lua, "os");
    lua_pushcfunction(lua, exit_together);
    lua_setfield(lua, -2, "exit");
    lua_pop(lua, 1);
}

static int check_peer(lua_State *lua) {
    const DbWorld *world = db_lua_world(lua);
    const lua_Integer peer = luaL_checkinteger(lua, 1);
    luaL_argcheck(lua, peer >= 0 && peer < world->count && peer != world->rank, 1, "no other rank");
    return (int)peer;
}

/* world.send(rank, letter) */
static int send_letter(lua_State *lua) {
    size_t length;
    const char *letter = luaL_checklstring(lua, 2, &length);
    luaL_argcheck(lua, length <= DB_MOST_MESSAGE_BYTES, 2, "more than 2 GB");
    db_world_send(check_peer(lua), letter, (int)length);
    return 0;
}

/* world.receive(rank, seconds) gives a letter, or nil if none has come in time. */
static int receive_letter(lua_State *lua) {
    const int peer = check_peer(lua);
    const int length = db_world_await(peer, luaL_optnumber(lua, 2, HUGE_VAL));
    if (length < 0)
        return 0;
    luaL_Buffer letter;
    db_world_receive(peer, luaL_buffinitsize(lua, &letter, (size_t)length), length);
    luaL_pushresultsize(&letter, (size_t)length);
    return 1;
}

static int abort_all(lua_State *lua) {
    db_world_abort((int)luaL_checkinteger(lua, 1));
}

int db_lua_open_world(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"send", send_letter}, {"receive", receive_letter}, {"abort", abort_all}, {NULL, NULL}};
    luaL_newlib(lua, functions);
    db_lua_set_integer(lua, "rank", db_lua_world(lua)->rank);
    db_lua_set_integer(lua, "count", db_lua_world(lua)->count);
    return 1;
}
