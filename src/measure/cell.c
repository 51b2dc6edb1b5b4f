#include "measure/cell.h"

#include <stdlib.h>

DbStatus db_reader_init(DbCellReader *reader, const DbSolver *solver, int most_points,
                        DbError *error) {
    const DbLayout *layout = db_solver_layout(solver);
    const size_t room = db_larger(layout->node_count, db_power(most_points, layout->mesh.dim));
    DbState *memory = calloc(3 * room, sizeof *memory);
    const DbStatus status = db_ranks_agree(
        &layout->mesh.ranks,
        memory ? DB_OK : DB_FAIL(error, DB_NO_MEMORY, "no memory to measure the state"), error);
    if (status != DB_OK) {
        free(memory);
        return status;
    }
    *reader = (DbCellReader){solver, layout, SIZE_MAX, memory, {memory + room, memory + 2 * room}};
    return DB_OK;
}

void db_reader_free(DbCellReader *reader) {
    free(reader->nodes);
}

void db_reader_rows(const DbCellReader *reader, int count, const double *xi, DbRows *values,
                    DbRows *slopes) {
    values->count = slopes->count = count;
    for (int k = 0; k < count; k++)
        db_quadrature_lagrange(&reader->layout->nodes, xi[k], values->row[k], slopes->row[k]);
}

const DbState *db_reader_evaluate(DbCellReader *reader, size_t cell, const DbRows *const rows[3]) {
    const DbLayout *layout = reader->layout;
    const size_t n = (size_t)layout->nodes.count;
    for (size_t node = 0; cell != reader->cell && node < layout->node_count; node++)
        db_solver_node(reader->solver, cell, node, reader->nodes[node].of);
    reader->cell = cell;

    const int variables = layout->physics.variables->count;
    const DbState *in = reader->nodes;
    size_t inner = 1, outer = layout->node_count;
    for (int axis = 0; axis < layout->mesh.dim; inner *= (size_t)rows[axis]->count, axis++) {
        DbState *out = reader->passes[axis % 2];
        outer /= n;
        for (size_t o = 0; o < outer; o++)
            for (int r = 0; r < rows[axis]->count; r++)
                for (size_t i = 0; i < inner; i++) {
                    DbState sum = {0};
                    for (size_t k = 0; k < n; k++)
                        for (int variable = 0; variable < variables; variable++)
                            sum.of[variable] +=
                                rows[axis]->row[r][k] * in[(o * n + k) * inner + i].of[variable];
                    *out++ = sum;
                }
        in = reader->passes[axis % 2];
    }
    return in;
}

bool db_holds_averages(const DbSolver *solver, size_t cell) {
    return db_solver_layout(solver)->finite_volumes || db_solver_is_troubled(solver, cell);
}

const DbQuadrature *db_cell_points(const DbSolver *solver, size_t cell) {
    const DbLayout *layout = db_solver_layout(solver);
    return db_solver_is_troubled(solver, cell) ? &layout->subcells : &layout->nodes;
}

DbState db_cell_state(const DbSolver *solver, size_t cell, size_t point) {
    DbState q;
    if (db_solver_is_troubled(solver, cell))
        db_solver_subcell(solver, cell, point, q.of);
    else
        db_solver_node(solver, cell, point, q.of);
    return q;
}

/* The average one place along an axis, if there is one; else the average itself. */
static bool step_aside(const DbSolver *solver, size_t cell, size_t subcell, int side, DbState *q) {
    const DbLayout *layout = db_solver_layout(solver);
    const DbMesh *mesh = &layout->mesh;
    const int axis = side / 2;
    int at[3];
    if (!layout->finite_volumes) {
        const DbBox box = db_cube(mesh->dim, layout->subcells.count);
        db_box_point(box, subcell, at);
        at[axis] += side % 2 ? 1 : -1;
        const bool inside = at[axis] >= 0 && at[axis] < box.extent[axis];
        *q = db_cell_state(solver, cell, inside ? db_box_index(box, at) : subcell);
        return inside;
    }
    db_mesh_point(mesh, cell, at);
    *q = db_cell_state(solver, db_mesh_beside(mesh, at, side), 0);
    if (!db_mesh_on_edge(mesh, at, side))
        return true;
    const DbVariables *fields = layout->physics.variables;
    for (int variable = 0; mesh->boundary[side] == DB_WALL && variable < fields->count; variable++)
        q->of[variable] *= fields->of[variable].parity[axis];
    return mesh->boundary[side] == DB_WALL;
}

DbState db_average_slope(const DbSolver *solver, size_t cell, size_t subcell, int axis) {
    const DbLayout *layout = db_solver_layout(solver);
    DbState low, high, slope = {0};
    const int steps = step_aside(solver, cell, subcell, 2 * axis, &low) +
                      step_aside(solver, cell, subcell, 2 * axis + 1, &high);
    const double distance = steps * layout->mesh.cell_size[axis] / layout->subcells.count;
    for (int variable = 0; steps > 0 && variable < DB_MOST_VARIABLES; variable++)
        slope.of[variable] = (high.of[variable] - low.of[variable]) / distance;
    return slope;
}
