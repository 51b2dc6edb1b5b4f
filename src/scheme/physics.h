/* The model as the schemes see it: its constants, and its kernels for one dimension. */
#ifndef DROPBENCH_SCHEME_PHYSICS_H
#define DROPBENCH_SCHEME_PHYSICS_H

#include "scheme/kernels.h"

typedef struct {
    int dim;
    size_t fields, alpha; /* how many are stored, and which is α1 */
    DbModel model;
    const DbVariables *variables; /* of a full state */
    DbKernels kernels;
    bool symmetric; /* whether sums are so ordered that mirror images stay equal to the bit */
} DbPhysics;

DbPhysics db_physics(int dim, const DbModel *model, bool symmetric);

static inline const DbVariable *db_physics_field(const DbPhysics *physics, size_t field) {
    return &physics->variables->of[physics->kernels.variable[field]];
}

/* Between a full state and one lane of the stored fields. What is not stored is zero. */
void db_physics_store(const DbPhysics *physics, const double full[DB_MOST_VARIABLES], int lane,
                      vreal *state);
void db_physics_load(const DbPhysics *physics, const vreal *state, int lane,
                     double full[DB_MOST_VARIABLES]);

/* The full state, from the stored fields of one cell. */
void db_physics_expand(const DbPhysics *physics, const double *fields,
                       double full[DB_MOST_VARIABLES]);

/* Gives some lanes of a ghost's trace the mirror image of the inner one, at each of its points. */
void db_reflect_trace(size_t fields, size_t points, const double *parity, DbLaneSet lanes,
                      const vreal *inner, vreal *ghost);

#endif
