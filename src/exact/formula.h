/* Exact solutions to a requested number of digits: decimal text in, decimal text out. */
#ifndef DROPBENCH_EXACT_FORMULA_H
#define DROPBENCH_EXACT_FORMULA_H

#include "base/error.h"

enum { DB_MAX_DIGITS = 1000, DB_FORMULA_MAX_VALUES = 32 };

typedef struct DbReal DbReal;

typedef struct {
    const char *name;
    int max_digits;
    const char *inputs[DB_FORMULA_MAX_VALUES + 1]; /* each list ends at a NULL */
    const char *outputs[DB_FORMULA_MAX_VALUES + 1];
    /* Works at the precision of its inputs, and may lose a number of bits that does not depend on
     * that precision. */
    DbStatus (*solve)(const DbReal *input, DbReal *output, DbError *error);
    /* In place of `solve`, for a method of fixed precision that estimates its own errors. */
    DbStatus (*estimate)(const DbReal *input, DbReal *output, DbReal *uncertainty, DbError *error);
} DbFormula;

typedef struct {
    char value[DB_MAX_DIGITS + 32];
    char error[32]; /* estimate of |value − exact|, the rounding to decimal included */
} DbDecimal;

/* Each input is a decimal, `pi`, or a quotient of two such. The precision rises until two
 * successive results agree beyond the last digit. A method of fixed precision stops at the
 * first digit that its error estimate leaves in doubt. */
DbStatus db_formula_evaluate(const DbFormula *formula, const char *const inputs[], int digits,
                             DbDecimal outputs[], DbError *error);

#endif
