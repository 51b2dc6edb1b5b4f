#include "run/ambient.h"

#include "model/far_field.h"
#include "run/sampling.h"

static bool has_flow(const DbSolver *solver, int side) {
    return db_has_ambient(solver->layout.mesh.boundary[side]) &&
           solver->settings.ambient[side].flow.sample;
}

static bool speed_varies(const DbSolver *solver, int side) {
    return db_has_ambient(solver->layout.mesh.boundary[side]) &&
           (has_flow(solver, side) || solver->layout.physics.kernels.placed);
}

bool db_ambient_varies(const DbSolver *solver) {
    for (int side = 0; side < 2 * solver->layout.mesh.dim; side++)
        if (speed_varies(solver, side))
            return true;
    return false;
}

/* The conserved ambient state. */
static DbStatus sample(const DbSolver *solver, int side, const double x[3], double time,
                       double q[DB_MOST_VARIABLES], DbError *error) {
    const DbAmbient *ambient = &solver->settings.ambient[side];
    const DbFlow *flow = &ambient->flow;
    double v[DB_MOST_VARIABLES] = {0};
    DbError reason;
    if ((flow->sample && flow->sample(flow->context, x, time, v, &reason) != DB_OK) ||
        db_checked_state(&solver->layout.physics, flow->sample ? v : ambient->state, q, &reason) !=
            DB_OK)
        return DB_FAIL(error, DB_BAD_INPUT, "the state at the %s %c boundary: %.400s",
                       side % 2 ? "upper" : "lower", "xyz"[side / 2], reason.message);
    return DB_OK;
}

static double speed_of(const DbPhysics *physics, const double x[3], double time,
                       const double q[DB_MOST_VARIABLES]) {
    const DbLocation point = {.origin = {x[0], x[1], x[2]}, .time = time};
    vreal state[DB_MOST_VARIABLES], speed;
    for (size_t f = 0; f < physics->fields; f++)
        state[f] = vsplat(q[physics->kernels.variable[f]]);
    physics->kernels.survey(&physics->model, &(DbNodes){&point, (const double[]){0}, 1, 0}, 1,
                            state, &speed);
    return speed[0];
}

DbStatus db_ambient_init(DbSolver *solver, DbError *error) {
    for (int side = 0; side < 2 * solver->layout.mesh.dim; side++)
        if (db_has_ambient(solver->layout.mesh.boundary[side]) && !has_flow(solver, side)) {
            double *q = solver->ambient.state[side];
            DB_TRY(sample(solver, side, NULL, 0, q, error));
            if (!speed_varies(solver, side))
                solver->ambient.speed =
                    fmax(solver->ambient.speed,
                         speed_of(&solver->layout.physics, (const double[3]){0}, 0, q));
        }
    return DB_OK;
}

static DbStatus survey_side(const DbSolver *solver, int side, double time, double *speed,
                            DbError *error) {
    const DbMesh *mesh = &solver->layout.mesh;
    const int axis = side / 2, last = mesh->dim - 1;
    DbBox slab = mesh->box;
    slab.extent[last] = mesh->slab.layers;
    DB_EACH_POINT(on_face, db_box_face(slab, axis)) {
        int at[3] = {on_face[0], on_face[1], on_face[2]};
        at[axis] = side % 2 ? slab.extent[axis] - 1 : 0;
        at[last] += mesh->slab.first;
        if (!db_mesh_on_edge(mesh, at, side))
            break;
        double x[3] = {0}, q[DB_MOST_VARIABLES];
        for (int j = 0; j < mesh->dim; j++)
            x[j] = mesh->lower[j] + (at[j] + (j == axis ? side % 2 : 0.5)) * mesh->cell_size[j];
        DB_TRY(sample(solver, side, x, time, q, error));
        *speed = fmax(*speed, speed_of(&solver->layout.physics, x, time, q));
    }
    return DB_OK;
}

DbStatus db_ambient_survey(const DbSolver *solver, double time, double *speed, DbError *error) {
    for (int side = 0; side < 2 * solver->layout.mesh.dim; side++)
        if (speed_varies(solver, side))
            DB_TRY(survey_side(solver, side, time, speed, error));
    return DB_OK;
}

/* A flow that has become unphysical gives NaN, and so ends the run at that place. */
static void ambient_state(const DbSolver *solver, int side, const double x[3],
                          double q[DB_MOST_VARIABLES]) {
    DbError ignored;
    if (!has_flow(solver, side))
        memcpy(q, solver->ambient.state[side], DB_MOST_VARIABLES * sizeof *q);
    else if (sample(solver, side, x, solver->ambient.time, q, &ignored) != DB_OK)
        for (int variable = 0; variable < DB_MOST_VARIABLES; variable++)
            q[variable] = NAN;
}

void db_ambient_ghost(const DbSolver *solver, int side, const double x[3], int lane, vreal *state) {
    const DbPhysics *physics = &solver->layout.physics;
    double inner[DB_MOST_VARIABLES], ghost[DB_MOST_VARIABLES];
    ambient_state(solver, side, x, ghost);
    if (solver->layout.mesh.boundary[side] == DB_FAR_FIELD) {
        db_physics_load(physics, state, lane, inner);
        db_far_field(&physics->model, side / 2, side % 2 ? 1 : -1, inner, ghost);
    }
    db_physics_store(physics, ghost, lane, state);
}

static void mirror(const DbSolver *solver, unsigned mirrors, int lane, vreal *state) {
    for (size_t f = 0; mirrors && f < solver->layout.physics.fields; f++)
        state[f][lane] *= solver->ghosts.parity[mirrors][f];
}

/* One volume of a window. Beyond a corner it has the first axis's ambient state. */
static void surround_volume(const DbSolver *solver, int parts, const int at[3], int lane,
                            vreal *state) {
    const DbMesh *mesh = &solver->layout.mesh;
    double x[3] = {0}, q[DB_MOST_VARIABLES];
    int side = -1, crossed = 0;
    unsigned mirrors = 0;
    for (int axis = mesh->dim - 1; axis >= 0; axis--) {
        const DbImage image = db_mesh_image(mesh, axis, parts, at[axis]);
        const double within = image.ambient < 0 ? 0.5 : image.ambient % 2;
        x[axis] = mesh->lower[axis] + (image.index + within) / parts * mesh->cell_size[axis];
        mirrors |= (unsigned)image.mirrored << axis;
        if (image.ambient >= 0) {
            side = image.ambient;
            crossed++;
        }
    }
    if (crossed == 0)
        return;
    mirror(solver, mirrors, lane, state);
    if (crossed == 1) {
        db_ambient_ghost(solver, side, x, lane, state);
    } else {
        ambient_state(solver, side, x, q);
        db_physics_store(&solver->layout.physics, q, lane, state);
    }
    mirror(solver, mirrors, lane, state);
}

static bool is_ambient(const DbMesh *mesh, int parts, int axis, int index) {
    return (index < 0 || index >= mesh->box.extent[axis] * parts) &&
           db_mesh_image(mesh, axis, parts, index).ambient >= 0;
}

void db_ambient_surround(const DbSolver *solver, int parts, const DbCorners *corners, DbBox box,
                         int margin, vreal *window) {
    const DbMesh *mesh = &solver->layout.mesh;
    const DbBox whole = db_box_grown(box, mesh->dim, margin);
    for (int lane = 0; lane < corners->count; lane++) {
        const int *first = corners->first[lane];
        bool reaches = false;
        for (int axis = 0; axis < mesh->dim; axis++)
            reaches |= is_ambient(mesh, parts, axis, first[axis] - margin) ||
                       is_ambient(mesh, parts, axis, first[axis] + box.extent[axis] + margin - 1);
        if (!reaches)
            continue;
        DB_EACH_POINT(within, whole) {
            int at[3] = {0};
            bool beyond = false;
            for (int axis = 0; axis < mesh->dim; axis++) {
                at[axis] = first[axis] - margin + within[axis];
                beyond |= is_ambient(mesh, parts, axis, at[axis]);
            }
            if (beyond)
                surround_volume(solver, parts, at, lane,
                                window +
                                    db_box_index(whole, within) * solver->layout.physics.fields);
        }
    }
}
