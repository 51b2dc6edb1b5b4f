#include "run/sharing.h"

#include "run/faces.h"

DbStatus db_sharing_allocate(DbSolver *solver, DbError *error) {
    const size_t state = solver->length + (db_has_limiter(solver) ? solver->subcell_length : 0);
    return db_halo_init(&solver->halo, &solver->layout.mesh,
                        1 + db_larger(state, db_border_length(solver)), error);
}

static void pack_trace(const void *solver, size_t cell, int side, double **cursor) {
    db_pack_lane(db_trace_length(solver), db_trace_of(solver, db_block_of(cell), side), cell,
                 cursor);
}

static DbStatus unpack_trace(void *solver, size_t cell, int side, const double **cursor,
                             DbError *error) {
    (void)error;
    db_unpack_lane(db_trace_length(solver), cursor, db_trace_of(solver, db_block_of(cell), side),
                   cell);
    return DB_OK;
}

void db_share_traces(DbSolver *solver) {
    db_halo_exchange(&solver->halo, &(DbCargo){1, pack_trace, unpack_trace}, solver, NULL);
}

static vreal *bounds_of(const DbSolver *solver, size_t cell) {
    return (vreal *)(solver->limiter.bounds.inner +
                     db_block_of(cell) * solver->layout.physics.fields);
}

static void pack_bounds(const void *context, size_t cell, int side, double **cursor) {
    (void)side;
    const DbSolver *solver = context;
    const size_t length = 2 * solver->layout.physics.fields;
    db_pack_lane(length, bounds_of(solver, cell), cell, cursor);
}

static DbStatus unpack_bounds(void *context, size_t cell, int side, const double **cursor,
                              DbError *error) {
    (void)side, (void)error;
    const DbSolver *solver = context;
    const size_t length = 2 * solver->layout.physics.fields;
    db_unpack_lane(length, cursor, bounds_of(solver, cell), cell);
    return DB_OK;
}

void db_share_bounds(DbSolver *solver) {
    db_halo_exchange(&solver->halo, &(DbCargo){1, pack_bounds, unpack_bounds}, solver, NULL);
}

/* Whether more follows for this cell. */
static bool pack_flag(bool flag, double **cursor) {
    *(*cursor)++ = flag;
    return flag;
}

static bool unpack_flag(const double **cursor) {
    return *(*cursor)++ != 0;
}

static void pack_state(const void *context, size_t cell, int side, double **cursor) {
    (void)side;
    const DbSolver *solver = context;
    const size_t block = db_block_of(cell);
    db_pack_lane(solver->length, solver->state + block * solver->length, cell, cursor);
    if (db_has_limiter(solver) && pack_flag(db_is_troubled(solver, cell), cursor)) {
        memcpy(*cursor, db_subcells_of(solver, cell), solver->subcell_length * sizeof **cursor);
        *cursor += solver->subcell_length;
    }
}

static DbStatus unpack_state(void *context, size_t cell, int side, const double **cursor,
                             DbError *error) {
    (void)side;
    DbSolver *solver = context;
    const size_t block = db_block_of(cell);
    db_unpack_lane(solver->length, cursor, solver->state + block * solver->length, cell);
    if (db_has_limiter(solver) && unpack_flag(cursor)) {
        DB_TRY(db_sites_open(&solver->limiter.sites, block, error));
        solver->limiter.sites.of[block]->was_troubled |= db_lane_set_of(cell);
        memcpy(db_subcells_of(solver, cell), *cursor, solver->subcell_length * sizeof **cursor);
        *cursor += solver->subcell_length;
    }
    return DB_OK;
}

DbStatus db_share_state(DbSolver *solver, DbError *error) {
    const DbCargo cargo = {solver->layout.mesh.halo_depth, pack_state, unpack_state};
    return db_halo_exchange(&solver->halo, &cargo, solver, error);
}

typedef struct {
    DbSolver *solver;
    DbLaneSet *marks;
    void (*on_new)(DbSolver *solver, size_t cell);
} Marking;

static void pack_mark(const void *context, size_t cell, int side, double **cursor) {
    (void)side;
    const Marking *marking = context;
    pack_flag(marking->marks[db_block_of(cell)] & db_lane_set_of(cell), cursor);
}

static DbStatus unpack_mark(void *context, size_t cell, int side, const double **cursor,
                            DbError *error) {
    (void)side, (void)error;
    const Marking *marking = context;
    DbLaneSet *marks = &marking->marks[db_block_of(cell)];
    if (unpack_flag(cursor) && !(*marks & db_lane_set_of(cell))) {
        *marks |= db_lane_set_of(cell);
        if (marking->on_new)
            marking->on_new(marking->solver, cell);
    }
    return DB_OK;
}

void db_share_marks(DbSolver *solver, DbFallBack kind,
                    void (*on_new)(DbSolver *solver, size_t cell)) {
    const DbCargo cargo = {solver->layout.mesh.halo_depth, pack_mark, unpack_mark};
    db_halo_exchange(&solver->halo, &cargo, &(Marking){solver, solver->marks[kind].lanes, on_new},
                     NULL);
}

static size_t cell_beside(const DbSolver *solver, size_t cell, int side) {
    int at[3];
    db_mesh_point(&solver->layout.mesh, cell, at);
    return db_mesh_beside(&solver->layout.mesh, at, side);
}

/* A border is sent once: its place in the halo's inbox is emptied. */
static void pack_border(const void *context, size_t cell, int side, double **cursor) {
    const DbSolver *solver = context;
    const size_t beside = cell_beside(solver, cell, side), length = db_border_length(solver);
    DbSite *site = solver->limiter.sites.of[db_block_of(beside)];
    if (pack_flag(site && site->inbox.lanes[side ^ 1] & db_lane_set_of(beside), cursor)) {
        db_pack_lane(length, site->inbox.borders + (side ^ 1) * length, beside, cursor);
        site->inbox.lanes[side ^ 1] &= ~db_lane_set_of(beside);
    }
}

static DbStatus unpack_border(void *context, size_t cell, int side, const double **cursor,
                              DbError *error) {
    DbSolver *solver = context;
    if (!unpack_flag(cursor))
        return DB_OK;
    const size_t beside = cell_beside(solver, cell, side), length = db_border_length(solver);
    DB_TRY(db_expect_border(solver, beside, side ^ 1, error));
    const DbInbox *inbox = &solver->limiter.sites.of[db_block_of(beside)]->inbox;
    db_unpack_lane(length, cursor, inbox->borders + (side ^ 1) * length, beside);
    return DB_OK;
}

DbStatus db_share_borders(DbSolver *solver, DbError *error) {
    return db_halo_exchange(&solver->halo, &(DbCargo){1, pack_border, unpack_border}, solver,
                            error);
}
