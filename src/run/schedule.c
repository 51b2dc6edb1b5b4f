#include "run/schedule.h"

#include <stdlib.h>

static const size_t LATE = UINT32_MAX;

/* The blocks of one thread. */
typedef struct {
    const DbLinks *links;
    size_t begin, end;
} Part;

/* When the block and its neighbours on one side have been predicted. */
static size_t awaited_by_face(const Part *part, size_t block, int side) {
    const DbLinkRange links = db_links_across(part->links, block, side);
    size_t awaited = block;
    for (const DbLink *link = links.begin; link < links.end; link++) {
        const bool own = link->block >= part->begin && link->block < part->end;
        awaited = db_larger(awaited, own ? link->block : LATE);
    }
    return awaited;
}

static DbMove move_of(DbMoveKind kind, size_t block, int axis, size_t awaited) {
    return (DbMove){(uint32_t)block, (uint32_t)awaited, (uint8_t)kind, (uint8_t)axis};
}

static DbMove lift_after(const Part *part, size_t block, int axis, size_t awaited) {
    const int high = 2 * axis + 1;
    const size_t traces = awaited_by_face(part, block, high);
    if (traces == LATE || part->links->edge[block][high])
        return move_of(DB_SOLVE_AND_LIFT, block, axis, db_larger(awaited, traces));
    const DbLinkRange links = db_links_across(part->links, block, high);
    for (const DbLink *link = links.begin; link < links.end; link++)
        awaited = db_larger(awaited, awaited_by_face(part, link->block, 2 * axis));
    return move_of(DB_LIFT_POSTED, block, axis, awaited);
}

/* A block's axes are lifted in order, so that its sums do not depend on the schedule. */
static void list_moves(const Part *part, int dim, size_t block, DbMove *moves) {
    *moves = move_of(DB_PREDICT, block, 0, block);
    for (int axis = 0; axis < dim; axis++, moves += 2) {
        moves[1] = move_of(DB_SOLVE, block, axis, awaited_by_face(part, block, 2 * axis));
        moves[2] = lift_after(part, block, axis, db_larger(moves[0].awaited, moves[1].awaited));
    }
}

/* Of the moves that wait for one prediction, each needs only those of earlier stages. */
static int stage(const DbMove *move) {
    return 2 * move->axis + (move->kind > DB_PREDICT) + (move->kind > DB_SOLVE);
}

static int compare_moves(const void *first, const void *second) {
    const DbMove *a = first, *b = second;
    if (a->awaited != b->awaited)
        return a->awaited < b->awaited ? -1 : 1;
    if (stage(a) != stage(b))
        return stage(a) - stage(b);
    return (a->block > b->block) - (a->block < b->block);
}

static DbShare order_moves(const DbMesh *mesh, const Part *part, DbMove *moves) {
    const size_t each = db_moves_per_block(mesh);
    for (size_t block = part->begin; block < part->end; block++)
        list_moves(part, mesh->dim, block, moves + block * each);
    DbMove *begin = moves + part->begin * each, *end = moves + part->end * each, *late = end;
    qsort(begin, (size_t)(end - begin), sizeof *moves, compare_moves);
    while (late > begin && late[-1].awaited == LATE)
        late--;
    return (DbShare){begin, late, end};
}

DbStatus db_schedule_init(DbSchedule *schedule, const DbMesh *mesh, const DbLinks *links,
                          const DbBalance *balance, DbError *error) {
    const size_t parts = balance->threads;
    *schedule =
        (DbSchedule){.moves = calloc(db_moves_per_block(mesh) * mesh->blocks, sizeof(DbMove)),
                     .shares = calloc(parts, sizeof(DbShare)),
                     .threads = parts};
    if (!schedule->moves || !schedule->shares)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the mesh");
    for (size_t k = 0; k < parts; k++) {
        const Part part = {links, balance->first[k], balance->first[k + 1]};
        schedule->shares[k] = order_moves(mesh, &part, schedule->moves);
    }
    return DB_OK;
}

void db_schedule_free(DbSchedule *schedule) {
    free(schedule->moves);
    free(schedule->shares);
}
