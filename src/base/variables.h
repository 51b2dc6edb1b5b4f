/* The variables of a two-phase flow: their places in a full state, and the table of what is known
 * of each. A scripted model extends that table. */
#ifndef DROPBENCH_BASE_VARIABLES_H
#define DROPBENCH_BASE_VARIABLES_H

#include <stdbool.h>

/* Places in a full state. A vector takes three: v is DB_U + 1. */
enum {
    DB_RHO1 = 0, /* ρ1; in a conserved state α1 ρ1 */
    DB_RHO2 = 1, /* ρ2; α2 ρ2 */
    DB_U = 2,    /* u; ρu */
    DB_P = 5,    /* p; ρE */
    DB_ALPHA = 6,
    DB_BALANCED = DB_ALPHA, /* those before α1 obey balance laws */
    DB_B = 7,
    DB_COLOUR = 10,
    DB_PSI = 11,
    DB_VARIABLES = 14,     /* the standard ones; a model's extra fields follow */
    DB_MOST_VARIABLES = 24 /* room for the state of any model */
};

enum { DB_VARIABLE_NAME_SIZE = 32 };

typedef struct {
    char primitive[DB_VARIABLE_NAME_SIZE], conserved[DB_VARIABLE_NAME_SIZE];
    int parity[3]; /* the factor, ±1, that a mirror normal to each axis gives it */
    bool required; /* of a flow; what a flow leaves out is zero */
} DbVariable;

typedef struct {
    int count;
    DbVariable of[DB_MOST_VARIABLES];
} DbVariables;

extern const DbVariables db_standard_variables;

/* The place of the variable with this primitive name, or −1. */
int db_variables_find(const DbVariables *variables, const char *name);

/* Plane flow is its own image in a mirror normal to z, so it lacks what that mirror negates. */
static inline bool db_variable_exists(const DbVariable *variable, int dim) {
    return dim != 2 || variable->parity[2] > 0;
}

/* Of a standard variable */
static inline const char *db_primitive_name(int variable) {
    return db_standard_variables.of[variable].primitive;
}

static inline const char *db_conserved_name(int variable) {
    return db_standard_variables.of[variable].conserved;
}

#endif
