/* The world of a build without MPI: one process, with no one to write to. */
#include "mpi/launch.h"
#include "mpi/world.h"

#include <limits.h>
#include <stdlib.h>

DbStatus db_world_start(DbWorld *world, DbError *error) {
    *world = (DbWorld){.count = 1, .on_this_node = 1};
    if (db_launch_wants_mpi())
        return DB_FAIL(error, DB_BAD_INPUT,
                       "several processes were started, but this build has no MPI. Configure it "
                       "--with-mpi, or set DROPBENCH_MPI=0 to let each run on its own");
    db_launch_warn_if_several();
    db_launch_limit_threads(INT_MAX, 1);
    return DB_OK;
}

void db_world_end(DbWorld *world) {
    (void)world;
}

void db_world_abort(int status) {
    exit(status);
}

DbRanks db_world_first(const DbWorld *world, int count) {
    (void)world, (void)count;
    return (DbRanks){.count = 1};
}

void db_world_send(int to, const char *letter, int length) {
    (void)to, (void)letter, (void)length;
}

int db_world_await(int from, double seconds) {
    (void)from, (void)seconds;
    return -1;
}

// NOLINTNEXTLINE(readability-non-const-parameter): as declared
void db_world_receive(int from, char *letter, int length) {
    (void)from, (void)letter, (void)length;
}
