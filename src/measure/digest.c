#include "measure/digest.h"

#include "base/hash.h"
#include "measure/cell.h"

/* The hash passes from rank to rank. */
uint64_t db_measure_digest(const DbSolver *solver) {
    const DbMesh *mesh = &db_solver_layout(solver)->mesh;
    const DbRanks *ranks = &mesh->ranks;
    const size_t variables = (size_t)db_solver_layout(solver)->physics.variables->count;
    uint64_t hash = DB_EMPTY_HASH;
    if (ranks->rank > 0)
        db_ranks_pass(ranks, ranks->rank - 1, ranks->rank, &hash, sizeof hash);
    for (size_t cell = 0; cell < mesh->cells; cell++)
        for (size_t k = 0; k < db_power(db_cell_points(solver, cell)->count, mesh->dim); k++) {
            const DbState q = db_cell_state(solver, cell, k);
            hash = db_hash_extended(hash, q.of, variables * sizeof *q.of);
        }
    if (ranks->rank + 1 < ranks->count)
        db_ranks_pass(ranks, ranks->rank, ranks->rank + 1, &hash, sizeof hash);
    db_ranks_broadcast(ranks, ranks->count - 1, &hash, sizeof hash);
    return hash;
}
