#include "bench/copy.h"

DbCounts db_counts;

__attribute__((visibility("default"))) const DbSolverCopy db_solver_copy = {
    .stamp = db_solver_stamp,
    .lanes = DB_LANES,
    .counts = &db_counts,
    .new_solver = db_solver_new,
    .advance = db_solver_advance,
    .progress = db_solver_progress,
    .free_solver = db_solver_free,
};
