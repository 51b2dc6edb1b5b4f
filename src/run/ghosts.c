#include "run/ghosts.h"

#include "run/sampling.h"

#include <stdio.h>
#include <stdlib.h>

static const size_t NO_SLOT = SIZE_MAX;

static DbStatus prescribe(DbSolver *solver, int side, DbError *error) {
    const DbPhysics *physics = &solver->layout.physics;
    double q[DB_VARIABLES];
    DbError reason;
    if (db_checked_state(physics, solver->settings.prescribed[side], q, &reason) != DB_OK)
        return DB_FAIL(error, DB_BAD_INPUT, "the state at the %s %c boundary: %.400s",
                       side % 2 ? "upper" : "lower", "xyz"[side / 2], reason.message);
    vreal state[DB_VARIABLES], speed;
    for (size_t f = 0; f < physics->fields; f++) {
        solver->ghosts.prescribed[side][f] = q[physics->kernels.variable[f]];
        state[f] = vsplat(solver->ghosts.prescribed[side][f]);
    }
    physics->kernels.survey(&physics->model, 1, state, &speed);
    solver->boundary_speed = fmax(solver->boundary_speed, speed[0]);
    return DB_OK;
}

DbStatus db_ghosts_init(DbSolver *solver, DbError *error) {
    const DbPhysics *physics = &solver->layout.physics;
    for (unsigned mirrors = 0; mirrors < 8; mirrors++)
        for (size_t f = 0; f < physics->fields; f++) {
            double parity = 1;
            for (int axis = 0; axis < 3; axis++)
                parity *=
                    mirrors >> axis & 1 ? db_model_parity(physics->kernels.variable[f], axis) : 1;
            solver->ghosts.parity[mirrors][f] = parity;
        }
    for (int side = 0; side < 2 * physics->dim; side++)
        if (solver->layout.mesh.boundary[side] == DB_PRESCRIBED)
            DB_TRY(prescribe(solver, side, error));
    return DB_OK;
}

static void make_prescribed_trace(const DbSolver *solver, int side, vreal *trace) {
    const DbPhysics *physics = &solver->layout.physics;
    const size_t fields = physics->fields, face_length = solver->galerkin.ader.face_length;
    vreal state[DB_VARIABLES], constant[DB_SIDES * 2 * DB_VARIABLES], products[DB_VARIABLES];
    for (size_t f = 0; f < fields; f++)
        state[f] = vsplat(solver->ghosts.prescribed[side][f]);
    physics->kernels.constant_traces(&physics->model, state, constant, products);
    for (size_t k = 0; k < face_length; k += fields) {
        vcopy(fields, state, trace + k);
        vcopy(fields, constant + (2 * side + 1) * fields, trace + face_length + k);
    }
}

static size_t assign_outflow_slots(DbSolver *solver) {
    const DbMesh *mesh = &solver->layout.mesh;
    size_t slots = 0;
    for (size_t block = 0; block < mesh->blocks; block++)
        for (int axis = 0; axis < mesh->dim; axis++) {
            bool needed = false;
            for (int side = 2 * axis; side < 2 * axis + 2; side++)
                needed |=
                    mesh->boundary[side] == DB_OUTFLOW && solver->galerkin.links.edge[block][side];
            solver->galerkin.outflow_slot[block][axis] = needed ? slots++ : NO_SLOT;
        }
    return slots;
}

/* The cells on a side lie in runs as long as the axis's stride, and a run may straddle blocks. */
double db_ghosts_bytes(const DbSolver *solver) {
    const DbMesh *mesh = &solver->layout.mesh;
    double slots = 0;
    for (int axis = 0; axis < mesh->dim; axis++) {
        const int sides =
            (mesh->boundary[2 * axis] == DB_OUTFLOW) + (mesh->boundary[2 * axis + 1] == DB_OUTFLOW);
        const double run = (double)db_box_stride(mesh->box, axis);
        const double runs = fmax(1, (double)mesh->cells / (run * mesh->box.extent[axis]));
        slots += fmin(sides * runs * (1 + (run - 1) / DB_LANES), (double)mesh->blocks);
    }
    return slots * (double)(db_trace_length(solver) * sizeof(vreal)) +
           (double)(mesh->blocks * sizeof *solver->galerkin.outflow_slot);
}

DbStatus db_ghosts_allocate(DbSolver *solver, DbError *error) {
    DbGalerkin *galerkin = &solver->galerkin;
    const DbMesh *mesh = &solver->layout.mesh;
    const size_t trace_length = db_trace_length(solver);
    galerkin->prescribed = db_vreals_new(DB_SIDES * trace_length);
    galerkin->outflow_slot = calloc(mesh->blocks, sizeof *galerkin->outflow_slot);
    if (galerkin->outflow_slot)
        galerkin->outflow = db_vreals_new(assign_outflow_slots(solver) * trace_length);
    if (!galerkin->prescribed || !galerkin->outflow)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the boundaries");
    for (int side = 0; side < 2 * mesh->dim; side++)
        if (mesh->boundary[side] == DB_PRESCRIBED)
            make_prescribed_trace(solver, side, galerkin->prescribed + side * trace_length);
    return DB_OK;
}

static vreal *outflow_trace(const DbGalerkin *galerkin, size_t block, int axis) {
    return galerkin->outflow + galerkin->outflow_slot[block][axis] * 2 * galerkin->ader.face_length;
}

void db_ghosts_record(const DbSolver *solver, size_t block, const vreal *terms) {
    const DbGalerkin *galerkin = &solver->galerkin;
    for (int axis = 0; axis < solver->layout.mesh.dim; axis++)
        if (galerkin->outflow_slot[block][axis] != NO_SLOT)
            db_ader_mean_trace(&galerkin->ader, axis, terms, outflow_trace(galerkin, block, axis));
}

void db_ghosts_fill(const DbSolver *solver, size_t block, int side, const vreal *own,
                    vreal *trace) {
    const DbGalerkin *galerkin = &solver->galerkin;
    const size_t fields = solver->layout.physics.fields, length = galerkin->ader.face_length;
    const DbLaneSet edge = galerkin->links.edge[block][side];
    const DbBoundaryKind kind = solver->layout.mesh.boundary[side];
    if (kind != DB_WALL) {
        vcopy_lanes(2 * length, edge,
                    kind == DB_OUTFLOW ? outflow_trace(galerkin, block, side / 2)
                                       : galerkin->prescribed + side * 2 * length,
                    trace);
        return;
    }
    /* A normal flux has the opposite parity to what it carries. */
    const double *parity = solver->ghosts.parity[1U << side / 2];
    const vmask at_wall = vmask_of(edge);
    for (size_t first = 0; first < length; first += fields)
        for (size_t f = 0, k = first; f < fields; f++, k++) {
            trace[k] = vselect(at_wall, parity[f] * own[k], trace[k]);
            trace[length + k] = vselect(at_wall, -parity[f] * own[length + k], trace[length + k]);
        }
}
