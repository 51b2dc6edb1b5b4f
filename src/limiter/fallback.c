#include "limiter/fallback.h"

#include "run/breakdown.h"
#include "run/sharing.h"

bool db_fall_back(DbSolver *solver, size_t cell) {
    DbLaneSet *marks = &solver->first_order[db_block_of(cell)];
    const DbLaneSet lane = db_lane_set_of(cell);
    if (*marks & lane || !solver->settings.fallback)
        return false;
    *marks |= lane;
    return true;
}

bool db_count_fall_backs(DbSolver *solver, size_t marked,
                         void (*on_new)(DbSolver *solver, size_t cell)) {
    int64_t totals[2] = {(int64_t)marked, solver->progress.breakdown.cause != NULL};
    db_ranks_add(db_ranks_of(solver), totals, 2);
    if (totals[1] > 0) {
        db_agree_on_breakdown(solver);
    } else if (totals[0] > 0) {
        solver->first_order_count += (size_t)totals[0];
        db_share_marks(solver, on_new);
    }
    return totals[0] > 0 && totals[1] == 0;
}
