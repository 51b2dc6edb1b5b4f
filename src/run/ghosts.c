#include "run/ghosts.h"

#include "run/ambient.h"

#include <stdlib.h>

static const size_t NO_SLOT = SIZE_MAX;

DbStatus db_ghosts_init(DbSolver *solver, DbError *error) {
    const DbPhysics *physics = &solver->layout.physics;
    for (unsigned mirrors = 0; mirrors < 8; mirrors++)
        for (size_t f = 0; f < physics->fields; f++) {
            double parity = 1;
            for (int axis = 0; axis < 3; axis++)
                parity *= mirrors >> axis & 1 ? db_physics_field(physics, f)->parity[axis] : 1;
            solver->ghosts.parity[mirrors][f] = parity;
        }
    return db_ambient_init(solver, error);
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
    galerkin->outflow_slot = calloc(mesh->blocks, sizeof *galerkin->outflow_slot);
    if (galerkin->outflow_slot)
        galerkin->outflow = db_vreals_new(assign_outflow_slots(solver) * trace_length);
    if (!galerkin->outflow)
        return DB_FAIL(error, DB_NO_MEMORY, "no memory for the boundaries");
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

/* The normal flux of a state at the point ξ of a side, in the middle of the step. A constant cell
 * gives it, once it is moved so that the centre of its face lies there. */
static void put_flux(const DbPhysics *physics, const DbLocation *where, int side,
                     const double xi[3], DbLaneSet lanes, const vreal *state, vreal *flux) {
    DbLocation moved;
    if (where) {
        moved = *where;
        for (int j = 0; j < physics->dim; j++)
            moved.cell[j] += j == side / 2 ? 0 : xi[j] - 0.5;
    }
    vreal traces[DB_SIDES * 2 * DB_MOST_VARIABLES], products[DB_MOST_VARIABLES];
    physics->kernels.constant_traces(&physics->model, where ? &moved : NULL, state, traces,
                                     products);
    vcopy_lanes(physics->fields, lanes, traces + (2 * side + 1) * physics->fields, flux);
}

/* The ghosts of an open side, point by point. Those of an outflow have their states already. */
static void fill_open(const DbSolver *solver, size_t block, const DbLocation *where, int side,
                      const vreal *own, vreal *trace) {
    const DbLayout *layout = &solver->layout;
    const DbPhysics *physics = &layout->physics;
    const DbLaneSet edge = solver->galerkin.links.edge[block][side];
    const bool ambient = db_has_ambient(layout->mesh.boundary[side]);
    const size_t fields = physics->fields;
    const int axis = side / 2;
    size_t k = 0;
    DB_EACH_POINT(node, db_box_face(db_cube(physics->dim, layout->nodes.count), axis)) {
        double xi[3], x[3];
        for (int j = 0; j < 3; j++)
            xi[j] = j == axis ? side % 2 : layout->nodes.point[node[j]];
        vreal ghost[DB_MOST_VARIABLES];
        vcopy(fields, (ambient ? own : trace) + k, ghost);
        DB_EACH_LANE(lane, ambient ? edge : 0) {
            db_mesh_position(&layout->mesh, db_cell_at(block, lane), xi, x);
            db_ambient_ghost(solver, side, x, lane, ghost);
        }
        vcopy_lanes(fields, edge, ghost, trace + k);
        put_flux(physics, where, side, xi, edge, ghost,
                 trace + solver->galerkin.ader.face_length + k);
        k += fields;
    }
}

void db_ghosts_fill(const DbSolver *solver, size_t block, const DbLocation *where, int side,
                    const vreal *own, vreal *trace) {
    const DbGalerkin *galerkin = &solver->galerkin;
    const size_t fields = solver->layout.physics.fields, length = galerkin->ader.face_length;
    const DbLaneSet edge = galerkin->links.edge[block][side];
    const DbBoundaryKind kind = solver->layout.mesh.boundary[side];
    if (db_has_ambient(kind)) {
        fill_open(solver, block, where, side, own, trace);
        return;
    }
    if (kind == DB_OUTFLOW) {
        vcopy_lanes(2 * length, edge, outflow_trace(galerkin, block, side / 2), trace);
        if (solver->layout.physics.kernels.placed) /* the mean flux is that of other places */
            fill_open(solver, block, where, side, own, trace);
        return;
    }
    db_reflect_trace(fields, galerkin->ader.face_points, solver->ghosts.parity[1U << side / 2],
                     edge, own, trace);
}
