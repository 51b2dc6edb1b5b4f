#include "run/traces.h"

#include "run/locations.h"

vreal *db_traces_predict(const DbStep *step, size_t block, DbFetch *fetch, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    const vreal *start = solver->state + block * solver->length;
    if (ader->primitive) {
        physics->kernels.to_primitive(&physics->model, ader->nodes, start, work);
        start = vtake(&work, ader->stride);
    }
    DbLocation room;
    vreal *terms =
        db_ader_predict(ader, step->dt, start, db_locate_block(step, block, &room), fetch, work);
    for (int axis = 0; axis < physics->dim; axis++)
        db_ader_traces(ader, axis, terms, db_trace_of(solver, block, 2 * axis),
                       db_trace_of(solver, block, 2 * axis + 1));
    return terms;
}

typedef struct {
    const DbStep *step;
    const DbList *blocks;
} Recall;

static void recall(const void *context, size_t index, vreal *work) {
    const Recall *wanted = context;
    const size_t block = wanted->blocks->entries[index];
    if (!db_slots_keep_traces(&wanted->step->solver->galerkin.slots, block))
        db_traces_predict(wanted->step, block, &(DbFetch){0}, work);
}

void db_traces_recall(const DbStep *step, const DbList *blocks) {
    db_team_run(&step->solver->team, DB_UNEQUAL_TASKS, blocks->count, recall,
                &(Recall){step, blocks});
}
