#include "run/walls.h"

/* The ghosts of one lane that lie beyond a wall. */
typedef struct {
    int side, lane;
    int first, count;             /* the nearest one's index along the axis, in the window */
    bool mirrored[DB_MAX_WINDOW]; /* from the wall outwards; a thin mesh has images of images */
} Beyond;

/* In a mirrored ghost the pressure changes as if g were −g, so each adds 2 ρ g Δx to what the
 * ghosts after it lack, and half of that to its own lack. */
static void add_weight(const DbVolumes *volumes, const Beyond *beyond, vreal *window) {
    const DbPhysics *physics = volumes->physics;
    const DbBox whole = db_box_grown(volumes->box, physics->dim, volumes->ghosts);
    const int axis = beyond->side / 2, outward = beyond->side % 2 ? 1 : -1, lane = beyond->lane;
    const double head = outward * physics->model.gravity[axis] * volumes->cell_size[axis];
    const size_t energy = physics->alpha - 1;
    DB_EACH_POINT(line, db_box_face(whole, axis)) {
        int at[3] = {line[0], line[1], line[2]};
        double lack = 0;
        for (int k = 0; k < beyond->count; k++) {
            at[axis] = beyond->first + outward * k;
            vreal *q = window + db_box_index(whole, at) * physics->fields;
            const double alpha = q[physics->alpha][lane], *heat = physics->model.heat;
            const double half =
                beyond->mirrored[k] ? head * (q[DB_RHO1][lane] + q[DB_RHO2][lane]) : 0;
            q[energy][lane] += (alpha * heat[0] + (1 - alpha) * heat[1]) * (lack + half);
            lack += 2 * half;
        }
    }
}

void db_walls_prepare(const DbSolver *solver, const DbVolumes *volumes, int parts,
                      const DbCorners *corners, DbPatch *patch) {
    const DbMesh *mesh = &solver->layout.mesh;
    const DbModel *model = &volumes->physics->model;
    if (!model->has_gravity && !model->extension)
        return;
    for (int side = 0; side < 2 * mesh->dim; side++) {
        const int axis = side / 2, high = side % 2, extent = volumes->box.extent[axis];
        const int cells = mesh->box.extent[axis] * parts;
        patch->parity[axis] = solver->ghosts.parity[1U << axis];
        DB_EACH_LANE(lane, mesh->boundary[side] == DB_WALL ? patch->lanes : 0) {
            const int first = corners->first[lane][axis];
            const int gap = high ? cells - first - extent : first;
            if (gap == 0)
                patch->walls[side] |= db_lane_set(lane);
            if (gap >= volumes->ghosts || model->gravity[axis] == 0)
                continue;
            Beyond beyond = {.side = side,
                             .lane = lane,
                             .first = (high ? cells : -1) - first + volumes->ghosts,
                             .count = volumes->ghosts - gap};
            for (int k = 0; k < beyond.count; k++)
                beyond.mirrored[k] =
                    db_mesh_image(mesh, axis, parts, high ? cells + k : -1 - k).mirrored;
            add_weight(volumes, &beyond, patch->averages);
        }
    }
}
