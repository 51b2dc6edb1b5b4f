#include "run/alpha_bound.h"

#include "scheme/scaling.h"

void db_bound_candidate(const DbSolver *solver, size_t block, DbLaneSet lanes) {
    if (!solver->scaled)
        return;
    const DbLaneSet scaled =
        db_scale_states(&solver->layout.physics, solver->settings.alpha_bound,
                        &solver->layout.nodes, lanes, solver->next + block * solver->length);
    DB_EACH_LANE(lane, scaled)
        solver->scaled[db_cell_at(block, lane)] = true;
}

void db_bound_subcells(const DbSolver *solver, const size_t *cells, size_t count, vreal *subcells) {
    if (!solver->scaled)
        return;
    const DbLaneSet scaled =
        db_scale_states(&solver->layout.physics, solver->settings.alpha_bound,
                        &solver->layout.subcells, db_lane_set((int)count) - 1, subcells);
    DB_EACH_LANE(lane, scaled)
        solver->scaled[cells[lane]] = true;
}

int64_t db_count_scaled(const DbSolver *solver) {
    if (!solver->scaled)
        return 0;
    int64_t count = 0;
    for (size_t cell = 0; cell < solver->layout.mesh.cells; cell++) {
        count += solver->scaled[cell];
        solver->scaled[cell] = false;
    }
    return db_ranks_total(db_ranks_of(solver), count);
}
