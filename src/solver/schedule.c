#include "solver/schedule.h"

#include <stdlib.h>

static const uint64_t LATE = UINT64_MAX;

typedef struct {
    const DbMesh *mesh;
    const DbLinks *links;
    uint32_t *readers; /* [held block]: corrections that have yet to read its traces */
    uint32_t *vacant;  /* slots */
} Planner;

static DbLinkRange face_links(const Planner *planner, size_t block) {
    return (DbLinkRange){db_links_across(planner->links, block, 0).begin,
                         db_links_across(planner->links, block, 2 * planner->mesh->dim - 1).end};
}

static uint64_t time_to_correct(const Planner *planner, size_t block, size_t begin, size_t end) {
    const DbLinkRange links = face_links(planner, block);
    size_t awaited = block;
    for (const DbLink *link = links.begin; link < links.end; link++) {
        if (link->block < begin || link->block >= end)
            return LATE;
        awaited = db_larger(awaited, link->block);
    }
    return 2 * (uint64_t)awaited + 1;
}

static int compare_moves(const void *first, const void *second) {
    const DbMove *a = first, *b = second;
    return a->time != b->time ? (a->time < b->time ? -1 : 1)
                              : (a->block > b->block) - (a->block < b->block);
}

static DbShare order_moves(const Planner *planner, size_t begin, size_t end, DbMove *moves) {
    for (size_t block = begin; block < end; block++) {
        moves[2 * block] = (DbMove){(uint32_t)block, 2 * (uint64_t)block};
        moves[2 * block + 1] =
            (DbMove){(uint32_t)block, time_to_correct(planner, block, begin, end)};
    }
    qsort(moves + 2 * begin, 2 * (end - begin), sizeof *moves, compare_moves);
    DbShare share = {moves + 2 * begin, moves + 2 * end, moves + 2 * end};
    while (share.late > share.begin && share.late[-1].time == LATE)
        share.late--;
    return share;
}

static void count_readers(const Planner *planner, bool keep_traces) {
    for (size_t block = 0; block < planner->mesh->blocks; block++) {
        const DbLinkRange links = face_links(planner, block);
        planner->readers[block] += 1 + keep_traces;
        for (const DbLink *link = links.begin; link < links.end; link++)
            planner->readers[link->block]++;
    }
}

static void release(const Planner *planner, const DbSchedule *schedule, size_t block,
                    size_t *vacancies) {
    if (--planner->readers[block] == 0)
        planner->vacant[(*vacancies)++] = schedule->slot[block];
}

/* The slot that was vacated last is the likeliest to be in the cache. */
static void assign_slots(const Planner *planner, const DbShare *share, DbSchedule *schedule) {
    size_t vacancies = 0;
    for (const DbMove *move = share->begin; move < share->late; move++) {
        if (!db_move_corrects(move)) {
            schedule->slot[move->block] =
                vacancies > 0 ? planner->vacant[--vacancies] : (uint32_t)schedule->slots++;
            continue;
        }
        const DbLinkRange links = face_links(planner, move->block);
        for (const DbLink *link = links.begin; link < links.end; link++)
            release(planner, schedule, link->block, &vacancies);
        release(planner, schedule, move->block, &vacancies);
    }
}

static void plan(const Planner *planner, size_t threads, DbSchedule *schedule) {
    const DbMesh *mesh = planner->mesh;
    for (size_t thread = 0; thread < threads; thread++) {
        schedule->shares[thread] =
            order_moves(planner, mesh->blocks * thread / threads,
                        mesh->blocks * (thread + 1) / threads, schedule->moves);
        assign_slots(planner, &schedule->shares[thread], schedule);
    }
    for (size_t block = mesh->blocks; block < mesh->held_blocks; block++)
        schedule->slot[block] = (uint32_t)schedule->slots++;
}

DbStatus db_schedule_init(DbSchedule *schedule, const DbMesh *mesh, const DbLinks *links,
                          int threads, bool keep_traces, DbError *error) {
    *schedule = (DbSchedule){.moves = calloc(2 * mesh->blocks, sizeof(DbMove)),
                             .shares = calloc((size_t)threads, sizeof(DbShare)),
                             .slot = calloc(mesh->held_blocks, sizeof(uint32_t))};
    const Planner planner = {mesh, links, calloc(mesh->held_blocks, sizeof(uint32_t)),
                             calloc(mesh->blocks, sizeof(uint32_t))};
    const bool allocated =
        schedule->moves && schedule->shares && schedule->slot && planner.readers && planner.vacant;
    if (allocated) {
        count_readers(&planner, keep_traces);
        plan(&planner, (size_t)threads, schedule);
    }
    free(planner.readers);
    free(planner.vacant);
    return allocated ? DB_OK : DB_FAIL(error, DB_NO_MEMORY, "no memory for the mesh");
}

void db_schedule_free(DbSchedule *schedule) {
    free(schedule->moves);
    free(schedule->shares);
    free(schedule->slot);
}
