#include "run/slots.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    uint32_t slot, readers; /* that are yet to come */
} Tenancy;

typedef struct {
    const DbMesh *mesh;
    const DbLinks *links;
    bool may_keep;
    Tenancy (*of)[DB_ITEMS]; /* [held block] */
    uint32_t *vacant;
    size_t vacancies, slots, kept; /* the kept slots come first */
} Planner;

typedef void Visit(Planner *planner, Tenancy *tenancy);

static void visit_beside(Planner *planner, size_t block, int side, int item, Visit *visit) {
    const DbLinkRange links = db_links_across(planner->links, block, side);
    for (const DbLink *link = links.begin; link < links.end; link++)
        visit(planner, &planner->of[link->block][item]);
}

static void visit_face(Planner *planner, size_t block, int side, Visit *visit) {
    visit(planner, &planner->of[block][DB_TRACE_ON + side]);
    visit_beside(planner, block, side, DB_TRACE_ON + (side ^ 1), visit);
}

/* The items that a move needs to be in place. */
static void visit_items(Planner *planner, const DbMove *move, Visit *visit) {
    const int low = 2 * move->axis, high = low + 1;
    Tenancy *own = planner->of[move->block];
    if (move->kind == DB_PREDICT)
        return;
    if (move->kind == DB_SOLVE) {
        visit_face(planner, move->block, low, visit);
        visit(planner, &own[DB_POSTED_ALONG + move->axis]); /* vacated even if nothing reads it */
        return;
    }
    if (move->kind == DB_LIFT_POSTED)
        visit_beside(planner, move->block, high, DB_POSTED_ALONG + move->axis, visit);
    else
        visit_face(planner, move->block, high, visit);
    if (planner->links->edge[move->block][low]) /* for the inflow */
        visit(planner, &own[DB_TRACE_ON + low]);
    visit(planner, &own[DB_FLUCTUATIONS_ALONG + move->axis]);
}

static void expect(Planner *planner, Tenancy *tenancy) {
    (void)planner;
    tenancy->readers++;
}

static void release(Planner *planner, Tenancy *tenancy) {
    if (--tenancy->readers == 0)
        planner->vacant[planner->vacancies++] = tenancy->slot;
}

/* The slot that was vacated last is the likeliest to be in the cache. */
static uint32_t take_slot(Planner *planner) {
    return planner->vacancies > 0 ? planner->vacant[--planner->vacancies]
                                  : (uint32_t)planner->slots++;
}

static void house_traces(Planner *planner, size_t block) {
    Tenancy *trace = planner->of[block] + DB_TRACE_ON;
    for (int axis = 0; axis < planner->mesh->dim; axis++, trace += 2) {
        const uint32_t a = take_slot(planner), b = take_slot(planner);
        trace[0].slot = a < b ? a : b;
        trace[1].slot = a < b ? b : a;
    }
}

/* Late moves run beside other threads' readers, and so vacate nothing. */
static void house_share(Planner *planner, const DbShare *share) {
    planner->vacancies = 0;
    for (const DbMove *move = share->begin; move < share->end; move++) {
        Tenancy *own = planner->of[move->block];
        if (move->kind == DB_PREDICT)
            house_traces(planner, move->block);
        if (move->kind == DB_SOLVE) {
            own[DB_POSTED_ALONG + move->axis].slot = take_slot(planner);
            own[DB_FLUCTUATIONS_ALONG + move->axis].slot = take_slot(planner);
        }
        if (move < share->late)
            visit_items(planner, move, release);
    }
}

static void plan(Planner *planner, const DbSchedule *schedule) {
    const DbMesh *mesh = planner->mesh;
    planner->slots = planner->may_keep ? 2 * (size_t)mesh->dim * mesh->blocks : 0;
    for (size_t block = mesh->blocks; block < mesh->held_blocks; block++) {
        house_traces(planner, block);
        for (int side = 0; side < 2 * mesh->dim; side++)
            expect(planner, &planner->of[block][DB_TRACE_ON + side]);
    }
    planner->kept = planner->slots;
    for (size_t k = 0; k < mesh->blocks * db_moves_per_block(mesh); k++)
        visit_items(planner, &schedule->moves[k], expect);
    for (size_t thread = 0; thread < schedule->threads; thread++)
        house_share(planner, &schedule->shares[thread]);
}

static bool make_room(DbSlots *slots, const Planner *planner, size_t length) {
    if (!slots->of[0])
        slots->of[0] = calloc(DB_ITEMS * planner->mesh->held_blocks, sizeof(vreal *));
    if (!slots->kept)
        slots->kept = db_vreals_new(planner->kept * length);
    if (!slots->places && planner->may_keep)
        slots->places = calloc(planner->mesh->blocks, sizeof *slots->places);
    if (!slots->of[0] || !slots->kept || (planner->may_keep && !slots->places))
        return false;
    const size_t needed = planner->slots - planner->kept;
    if (needed > slots->capacity) {
        vreal *passing = db_vreals_new(needed * length);
        if (!passing)
            return false;
        db_vreals_free(slots->passing);
        slots->passing = passing;
        slots->capacity = needed;
    }
    return true;
}

static void point_at_slots(DbSlots *slots, const Planner *planner, size_t length) {
    const size_t blocks = planner->mesh->held_blocks;
    for (size_t item = 0; item < DB_ITEMS; item++) {
        slots->of[item] = slots->of[0] + item * blocks;
        for (size_t block = 0; block < blocks; block++) {
            const size_t slot = planner->of[block][item].slot;
            slots->of[item][block] = slot < planner->kept
                                         ? slots->kept + slot * length
                                         : slots->passing + (slot - planner->kept) * length;
        }
    }
    slots->length = length;
    slots->sides = 2 * (size_t)planner->mesh->dim;
    for (size_t block = 0; slots->places && block < planner->mesh->blocks; block++) {
        slots->places[block].kept = slots->kept + block * slots->sides * length;
        for (size_t side = 0; side < slots->sides; side++)
            slots->places[block].passing[side] = slots->of[DB_TRACE_ON + side][block];
    }
}

DbStatus db_slots_assign(DbSlots *slots, const DbMesh *mesh, const DbLinks *links,
                         const DbSchedule *schedule, size_t length, bool may_keep, DbError *error) {
    Planner planner = {.mesh = mesh,
                       .links = links,
                       .may_keep = may_keep,
                       .of = calloc(mesh->held_blocks, sizeof *planner.of),
                       .vacant = calloc(DB_ITEMS * mesh->blocks, sizeof *planner.vacant)};
    bool allocated = planner.of && planner.vacant;
    if (allocated) {
        plan(&planner, schedule);
        allocated = make_room(slots, &planner, length);
    }
    if (allocated)
        point_at_slots(slots, &planner, length);
    free(planner.of);
    free(planner.vacant);
    if (!allocated)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the traces of %zu cells", mesh->cells);
    return DB_OK;
}

void db_slots_free(DbSlots *slots) {
    db_vreals_free(slots->kept);
    db_vreals_free(slots->passing);
    free((void *)slots->of[0]);
    free(slots->places);
}

static void point_at_traces(const DbSlots *slots, size_t block, bool kept) {
    const DbTracePlaces *places = &slots->places[block];
    for (size_t side = 0; side < slots->sides; side++)
        slots->of[DB_TRACE_ON + side][block] =
            kept ? places->kept + side * slots->length : places->passing[side];
}

bool db_slots_place_traces(const DbSlots *slots, size_t block) {
    if (!slots->places)
        return false;
    const bool kept = slots->places[block].steps > 0;
    slots->places[block].steps -= kept;
    point_at_traces(slots, block, kept);
    return kept;
}

bool db_slots_keep_traces(const DbSlots *slots, size_t block) {
    enum { STEPS = 16 }; /* of keeping, which cost about as much as making them again once */
    const bool were_kept = slots->of[DB_TRACE_ON][block] == slots->places[block].kept;
    slots->places[block].steps = STEPS;
    point_at_traces(slots, block, true);
    return were_kept;
}

/* A thread holds up to six items for each block of a layer: at its front, and at its start. A block
 * has four along each axis. */
double db_slots_bytes(const DbMesh *mesh, int threads, size_t length, bool may_keep) {
    const double layer = (double)mesh->layer_cells / DB_LANES + 1;
    const double kept = (double)(mesh->held_blocks - (may_keep ? 0 : mesh->blocks));
    const double passing = fmin(6 * threads * layer, 4 * mesh->dim * (double)mesh->blocks);
    const size_t each = DB_ITEMS * sizeof(vreal *) + (may_keep ? sizeof(DbTracePlaces) : 0);
    return (2 * mesh->dim * kept + passing) * (double)(length * sizeof(vreal)) +
           (double)(mesh->held_blocks * each);
}
