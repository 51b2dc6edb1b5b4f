/* The world over MPI. A failed MPI call ends all ranks, as is MPI's default. */
#include "mpi/world.h"

#include "base/cores.h"
#include "mpi/launch.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

struct DbGroup {
    bool made;
    MPI_Comm communicator;
};

static MPI_Comm communicator_of(const void *group) {
    return ((const DbGroup *)group)->communicator;
}

static void add(const void *group, int64_t *values, size_t count) {
    MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_INT64_T, MPI_SUM, communicator_of(group));
}

static void maximise(const void *group, double *values, size_t count) {
    MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_MAX, communicator_of(group));
}

static void broadcast(const void *group, int from, void *data, size_t bytes) {
    MPI_Bcast(data, (int)bytes, MPI_BYTE, from, communicator_of(group));
}

static void exchange(const void *group, const DbMessage *messages, size_t count) {
    MPI_Request requests[DB_MOST_MESSAGES];
    for (size_t k = 0; k < count; k++) {
        const DbMessage *message = &messages[k];
        if (message->incoming)
            MPI_Irecv(message->data, (int)message->bytes, MPI_BYTE, message->peer, 0,
                      communicator_of(group), &requests[k]);
        else
            MPI_Isend(message->data, (int)message->bytes, MPI_BYTE, message->peer, 0,
                      communicator_of(group), &requests[k]);
    }
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it overlooks the count
    MPI_Waitall((int)count, requests, MPI_STATUSES_IGNORE);
}

DbRanks db_world_first(const DbWorld *world, int count) {
    static const DbTransport TRANSPORT = {add, maximise, broadcast, exchange};
    if (count == 1)
        return (DbRanks){.count = 1};
    DbGroup *group = &world->groups[count];
    if (!group->made) {
        MPI_Group all, first;
        MPI_Comm_group(MPI_COMM_WORLD, &all);
        MPI_Group_range_incl(all, 1, (int[][3]){{0, count - 1, 1}}, &first);
        MPI_Comm_create_group(MPI_COMM_WORLD, first, count, &group->communicator);
        MPI_Group_free(&first);
        MPI_Group_free(&all);
        group->made = true;
    }
    return (DbRanks){world->rank, count, &TRANSPORT, group};
}

/* A launcher gives ranks either the same cores or different ones. Those with the same divide them.
 */
static void divide_cores(DbWorld *world) {
    MPI_Comm node, sharing;
    int part, parts;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &world->on_this_node);
    MPI_Comm_split(node, db_cores_first(), 0, &sharing);
    MPI_Comm_rank(sharing, &part);
    MPI_Comm_size(sharing, &parts);
    MPI_Comm_free(&sharing);
    MPI_Comm_free(&node);
    db_launch_limit_threads(omp_get_num_procs() / parts, world->on_this_node);
    if (db_cores_are_bound())
        db_cores_take_part(part, parts);
}

static void tell_of_waiting(int number) {
    static const char notice[] =
        "dropbench: warning: still waiting for the launcher's other processes to start MPI. If "
        "they do not all run dropbench, set DROPBENCH_MPI=0\n";
    (void)number;
    (void)!write(STDERR_FILENO, notice, sizeof notice - 1);
}

/* MPI waits for ever for a process that never calls it, but a large job is just slow to start. */
static void start_mpi(void) {
    static const unsigned PATIENCE_SECONDS = 30;
    struct sigaction notice = {.sa_handler = tell_of_waiting, .sa_flags = SA_RESTART}, before;
    sigemptyset(&notice.sa_mask);
    sigaction(SIGALRM, &notice, &before);
    const unsigned pending = alarm(PATIENCE_SECONDS);
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    alarm(pending);
    sigaction(SIGALRM, &before, NULL);
}

DbStatus db_world_start(DbWorld *world, DbError *error) {
    *world = (DbWorld){.count = 1, .on_this_node = 1};
    if (!db_launch_wants_mpi()) {
        db_launch_warn_if_several();
        db_launch_limit_threads(INT_MAX, 1);
        return DB_OK;
    }
    start_mpi();
    MPI_Comm_rank(MPI_COMM_WORLD, &world->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world->count);
    if (world->count == 1) /* as under the launcher of another MPI */
        db_launch_warn_if_several();
    divide_cores(world);
    world->groups = calloc((size_t)world->count + 1, sizeof *world->groups);
    /* A dropbench that we start inherits the launcher's variables, but is no rank. */
    if (!world->groups || setenv("DROPBENCH_MPI", "0", 1) != 0)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory to start MPI");
    return DB_OK;
}

void db_world_end(DbWorld *world) {
    if (world->groups)
        MPI_Finalize();
    free(world->groups);
    *world = (DbWorld){.count = 1, .on_this_node = 1};
}

void db_world_abort(int status) {
    MPI_Abort(MPI_COMM_WORLD, status);
    _exit(status);
}

void db_world_send(int to, const char *letter, int length) {
    MPI_Send(letter, length, MPI_BYTE, to, 0, MPI_COMM_WORLD);
}

/* Sleeps for a sixteenth of the time that it has waited, and 10 ms at most. */
int db_world_await(int from, double seconds) {
    const double started = MPI_Wtime();
    for (;;) {
        int arrived, length;
        MPI_Status status;
        MPI_Iprobe(from, 0, MPI_COMM_WORLD, &arrived, &status);
        if (arrived) {
            MPI_Get_count(&status, MPI_BYTE, &length);
            return length;
        }
        const double waited = MPI_Wtime() - started;
        if (waited > seconds)
            return -1;
        if (waited > 1e-4)
            nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * fmin(waited / 16, 0.01))}, NULL);
    }
}

void db_world_receive(int from, char *letter, int length) {
    MPI_Recv(letter, length, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
