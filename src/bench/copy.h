/* A copy of the solver: its own sources, compiled with one lane into a module that the program
 * loads. See local.mk. A module exports `db_solver_copy` alone, so its names clash with none. */
#ifndef DROPBENCH_BENCH_COPY_H
#define DROPBENCH_BENCH_COPY_H

#include "solver/advance.h"

/* count-flops.awk adds to these by their offsets. */
typedef struct {
    int64_t flops, divisions; /* the latter with square roots, and both among the flops */
    int64_t saved_register;
} DbCounts;

typedef struct {
    const char *stamp; /* comes first: unless it is the program's, the rest may differ in form */
    int lanes;
    const DbCounts *counts; /* since it was loaded; zero, except in the counting copy */
    __typeof__(db_solver_new) *new_solver;
    __typeof__(db_solver_advance) *advance;
    __typeof__(db_solver_progress) *progress;
    __typeof__(db_solver_free) *free_solver;
} DbSolverCopy;

/* Both are written by make: a checksum of the solver's objects, and where copies are installed. */
extern const char db_solver_stamp[], db_copies_folder[];

#endif
