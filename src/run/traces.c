#include "run/traces.h"

static const DbForcing *forcing_of(const DbSolver *solver, size_t block, DbForcing *forcing) {
    const DbMesh *mesh = &solver->layout.mesh;
    if (!solver->forcing.source)
        return NULL;
    *forcing = (DbForcing){.flow = &solver->forcing,
                           .time = solver->progress.time,
                           .lanes = db_mesh_lanes(mesh, block),
                           .origin = mesh->lower};
    DB_EACH_LANE(lane, forcing->lanes)
        db_mesh_point(mesh, db_cell_at(block, lane), forcing->cell[lane]);
    return forcing;
}

vreal *db_traces_predict(const DbStep *step, size_t block, DbFetch *fetch, vreal *work) {
    const DbSolver *solver = step->solver;
    const DbAder *ader = &solver->galerkin.ader;
    const DbPhysics *physics = ader->physics;
    const vreal *start = solver->state + block * solver->length;
    if (ader->primitive) {
        physics->kernels.to_primitive(&physics->model, ader->nodes, start, work);
        start = vtake(&work, ader->stride);
    }
    DbForcing forcing;
    vreal *terms =
        db_ader_predict(ader, step->dt, start, forcing_of(solver, block, &forcing), fetch, work);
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
