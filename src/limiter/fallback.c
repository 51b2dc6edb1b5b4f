#include "limiter/fallback.h"

#include "run/breakdown.h"
#include "run/sharing.h"

bool db_fall_back(DbSolver *solver, size_t cell) {
    const bool wanted[DB_FALL_BACKS] = {[DB_TO_TVD] = solver->settings.fallback_tvd,
                                        [DB_TO_FIRST_ORDER] = solver->settings.fallback};
    for (int kind = 0; kind < DB_FALL_BACKS; kind++) {
        DbMarks *marks = &solver->marks[kind];
        if (wanted[kind] && !(marks->lanes[db_block_of(cell)] & db_lane_set_of(cell))) {
            marks->lanes[db_block_of(cell)] |= db_lane_set_of(cell);
            marks->unshared++;
            return true;
        }
    }
    return false;
}

bool db_count_fall_backs(DbSolver *solver, void (*on_new)(DbSolver *solver, size_t cell)) {
    enum { BROKEN = DB_FALL_BACKS };
    int64_t totals[BROKEN + 1] = {[BROKEN] = solver->progress.breakdown.cause != NULL};
    for (int kind = 0; kind < DB_FALL_BACKS; kind++) {
        totals[kind] = solver->marks[kind].unshared;
        solver->marks[kind].unshared = 0;
    }
    db_ranks_add(db_ranks_of(solver), totals, BROKEN + 1);
    if (totals[BROKEN] > 0) {
        db_agree_on_breakdown(solver);
        return false;
    }
    bool any = false;
    for (DbFallBack kind = 0; kind < DB_FALL_BACKS; kind++)
        if (totals[kind] > 0) {
            solver->marks[kind].count += totals[kind];
            db_share_marks(solver, kind, on_new);
            any = true;
        }
    return any;
}

int64_t db_clear_marks(DbSolver *solver, DbFallBack kind) {
    DbMarks *marks = &solver->marks[kind];
    const int64_t count = marks->count;
    if (count > 0)
        memset(marks->lanes, 0, solver->layout.mesh.held_blocks * sizeof *marks->lanes);
    marks->count = 0;
    return count;
}
