/* The terms that a script adds to the equations, as a program for each axis j. It runs on dual
 * numbers whose slope is ∂_j, so it shares no derivation with the solver's kernels. */
#ifndef DROPBENCH_EXACT_ADDED_H
#define DROPBENCH_EXACT_ADDED_H

#include "base/flow.h"
#include "exact/dual.h"

#include <stddef.h>

/* An operation, its name, and how many earlier steps it reads. */
#define DB_EACH_OPERATION(X)                                                                       \
    X(CONSTANT, "constant", 0)   /* `number` */                                                    \
    X(PRIMITIVE, "primitive", 0) /* variable `index` */                                            \
    X(CONSERVED, "conserved", 0)                                                                   \
    X(PLACE, "place", 0) /* x, y, z or t, by `index` */                                            \
    X(SLOPE, "slope", 1) /* ∂_j of the operand; its own slope is not known */                    \
    X(TERM, "term", 1)   /* adds the operand to the residual of variable `index` */                \
    X(ADD, "add", 2)                                                                               \
    X(SUB, "sub", 2)                                                                               \
    X(MUL, "mul", 2)                                                                               \
    X(DIV, "div", 2)                                                                               \
    X(POW, "pow", 2)                                                                               \
    X(NEG, "neg", 1)                                                                               \
    X(SQRT, "sqrt", 1)                                                                             \
    X(EXP, "exp", 1)                                                                               \
    X(LOG, "log", 1)                                                                               \
    X(SIN, "sin", 1)                                                                               \
    X(COS, "cos", 1)                                                                               \
    X(ATAN, "atan", 1)                                                                             \
    X(TANH, "tanh", 1)                                                                             \
    X(ABS, "abs", 1)                                                                               \
    X(MIN, "min", 2)                                                                               \
    X(MAX, "max", 2)                                                                               \
    X(IF_LESS, "if_less", 4)

#define DB_ENUMERATE(op, name, operands) DB_OP_##op,
typedef enum { DB_EACH_OPERATION(DB_ENUMERATE) } DbOperation;
#undef DB_ENUMERATE

enum { DB_MOST_STEPS = 16384 }; /* of one axis */

typedef struct {
    DbOperation op;
    int axis, index, operand[4]; /* operands count from the first step of the axis */
    double number;
} DbStep;

typedef struct {
    DbVariables variables;
    bool has_psi; /* ψ is the script's field, and has no terms but these */
    size_t steps;
    DbStep step[];
} DbAdded;

static inline size_t db_added_size(size_t steps) {
    return sizeof(DbAdded) + steps * sizeof(DbStep);
}

/* Adds the terms of one axis. v and q are the state with its slope along that axis. */
void db_added_terms(const DbAdded *added, int axis, const double x[3], double t, const DbDual *v,
                    const DbDual *q, double *residual);

#endif
