/* What a script adds to a built-in model. Its terms are compiled into a module (scheme/module.h),
 * which reads their numbers from here. */
#ifndef DROPBENCH_MODEL_EXTENSION_H
#define DROPBENCH_MODEL_EXTENSION_H

#include "base/variables.h"

typedef struct {
    const double *constants;
    const struct DbModule *module;
    DbVariables
        variables; /* the standard ones, then the script's; its ψ keeps the standard places */
    /* The module stores these after the base's fields, in the script's order. */
    int stored, variable[DB_MOST_VARIABLES];
} DbExtension;

#endif
