#include "bind/turns.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Letter {
    struct Letter *next;
    size_t bytes;
    char data[];
} Letter;

typedef struct {
    pthread_mutex_t running;
    pthread_cond_t passed;
    int count, turn, idle_turns;
    bool started, done[DB_MOST_IN_TURN];
    Letter *mail[DB_MOST_IN_TURN][DB_MOST_IN_TURN]; /* [from][to], oldest first */
    void (*task)(void *context, DbRanks *ranks);
    void *context;
} Group;

typedef struct {
    Group *group;
    int rank;
    pthread_t thread;
} Member;

/* As in MPI, a transport has no way to return a failure. */
static _Noreturn void give_up(const char *reason) {
    (void)fprintf(stderr, "dropbench: ranks within one process: %s\n", reason);
    _Exit(EXIT_FAILURE);
}

static void await_turn(Group *group, int rank) {
    while (group->turn != rank)
        pthread_cond_wait(&group->passed, &group->running);
}

static void pass_turn(Group *group) {
    for (int k = 0; k < group->count; k++) {
        group->turn = (group->turn + 1) % group->count;
        if (!group->done[group->turn])
            break;
    }
    pthread_cond_broadcast(&group->passed);
}

static void send_to(const Member *self, int peer, const void *data, size_t bytes) {
    Letter **end = &self->group->mail[self->rank][peer];
    while (*end)
        end = &(*end)->next;
    *end = calloc(1, sizeof **end + bytes);
    if (!*end)
        give_up("no memory for a message");
    (*end)->bytes = bytes;
    memcpy((*end)->data, data, bytes);
    self->group->idle_turns = 0;
}

/* The caller frees it. */
static Letter *receive(const Member *self, int peer, size_t most_bytes) {
    Group *group = self->group;
    Letter **first = &group->mail[peer][self->rank];
    while (!*first) {
        if (++group->idle_turns > group->count)
            give_up("all wait for messages that none sends");
        pass_turn(group);
        await_turn(group, self->rank);
    }
    Letter *letter = *first;
    *first = letter->next;
    group->idle_turns = 0;
    if (letter->bytes > most_bytes)
        give_up("a message is longer than expected");
    return letter;
}

static void exchange(const void *self, const DbMessage *messages, size_t count) {
    for (const DbMessage *message = messages; message < messages + count; message++)
        if (!message->incoming)
            send_to(self, message->peer, message->data, message->bytes);
    for (const DbMessage *message = messages; message < messages + count; message++)
        if (message->incoming) {
            Letter *letter = receive(self, message->peer, message->bytes);
            memcpy(message->data, letter->data, letter->bytes);
            free(letter);
        }
}

static void send_to_others(const Member *self, const void *data, size_t bytes) {
    for (int peer = 0; peer < self->group->count; peer++)
        if (peer != self->rank)
            send_to(self, peer, data, bytes);
}

static void broadcast(const void *self, int from, void *data, size_t bytes) {
    if (from == ((const Member *)self)->rank)
        send_to_others(self, data, bytes);
    else
        exchange(self, &(DbMessage){from, true, data, bytes}, 1);
}

static void reduce(const Member *self, void *values, size_t bytes,
                   void (*join)(void *values, const void *others, size_t bytes)) {
    send_to_others(self, values, bytes);
    for (int peer = 0; peer < self->group->count; peer++)
        if (peer != self->rank) {
            Letter *letter = receive(self, peer, bytes);
            join(values, letter->data, letter->bytes);
            free(letter);
        }
}

static void join_sums(void *values, const void *others, size_t bytes) {
    for (size_t k = 0; k < bytes / sizeof(uint64_t); k++)
        ((uint64_t *)values)[k] += ((const uint64_t *)others)[k];
}

static void join_maxima(void *values, const void *others, size_t bytes) {
    double *own = values;
    for (size_t k = 0; k < bytes / sizeof *own; k++)
        own[k] = fmax(own[k], ((const double *)others)[k]);
}

static void add(const void *self, int64_t *values, size_t count) {
    reduce(self, values, count * sizeof *values, join_sums);
}

static void maximise(const void *self, double *values, size_t count) {
    reduce(self, values, count * sizeof *values, join_maxima);
}

static void *live(void *member) {
    static const DbTransport transport = {add, maximise, broadcast, exchange};
    const Member *self = member;
    Group *group = self->group;
    pthread_mutex_lock(&group->running);
    await_turn(group, self->rank);
    if (group->started)
        group->task(group->context, &(DbRanks){self->rank, group->count, &transport, self});
    group->done[self->rank] = true;
    pass_turn(group);
    pthread_mutex_unlock(&group->running);
    return NULL;
}

bool db_run_in_turn(int count, void (*task)(void *context, DbRanks *ranks), void *context) {
    Group group = {.running = PTHREAD_MUTEX_INITIALIZER,
                   .passed = PTHREAD_COND_INITIALIZER,
                   .task = task,
                   .context = context};
    Member members[DB_MOST_IN_TURN] = {0};
    pthread_mutex_lock(&group.running);
    for (; group.count < count; group.count++) {
        Member *member = &members[group.count];
        *member = (Member){.group = &group, .rank = group.count};
        if (pthread_create(&member->thread, NULL, live, member) != 0)
            break;
    }
    group.started = group.count == count;
    pthread_mutex_unlock(&group.running);
    for (int rank = 0; rank < group.count; rank++)
        pthread_join(members[rank].thread, NULL);
    return group.started;
}
