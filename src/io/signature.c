#include "io/signature.h"

#include "base/sum.h"
#include "solver/resume.h"

#include <math.h>

/* SplitMix64. Stored signatures depend on these weights. */
static double weight(uint64_t cell, uint64_t node) {
    uint64_t z = ((cell << 16) + node + 1) * UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return (double)((z ^ z >> 31) >> 11) * 0x1p-52 - 1;
}

DbSignature db_signature(const DbSolver *solver) {
    const DbLayout *layout = db_solver_layout(solver);
    const DbMesh *mesh = &layout->mesh;
    const DbKernels *kernels = &layout->physics.kernels;
    const size_t cells_before = (size_t)mesh->slab.first * mesh->layer_cells;
    DbSum sums[DB_MOST_VARIABLES] = {0}, squares[DB_MOST_VARIABLES] = {0};
    double states[DB_MAX_NODES * DB_MAX_NODES * DB_MAX_NODES * DB_MOST_VARIABLES];
    for (size_t cell = 0; cell < mesh->cells; cell++) {
        db_solver_get_cell(solver, cell, DB_AT_NODES, states);
        const double *q = states;
        for (size_t node = 0; node < layout->node_count; node++, q += kernels->fields) {
            const double w = weight(cells_before + cell, node);
            for (int f = 0; f < kernels->fields; f++) {
                db_sum_add(&sums[kernels->variable[f]], w * q[f]);
                db_sum_add(&squares[kernels->variable[f]], q[f] * q[f]);
            }
        }
    }
    db_sums_share(&mesh->ranks, sums, DB_MOST_VARIABLES);
    db_sums_share(&mesh->ranks, squares, DB_MOST_VARIABLES);

    DbSignature signature;
    for (int variable = 0; variable < DB_MOST_VARIABLES; variable++) {
        signature.sum[variable] = (double)db_sum_value(&sums[variable]);
        signature.size[variable] = sqrt((double)db_sum_value(&squares[variable]));
    }
    return signature;
}
