/* The built-in variants of the equations: their names, and the terms that each has. */
#ifndef DROPBENCH_BASE_VARIANT_H
#define DROPBENCH_BASE_VARIANT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { DB_WEAK, DB_GODUNOV_POWELL, DB_GLM, DB_GODUNOV_POWELL_GLM, DB_VARIANTS } DbVariant;

/* By DbVariant, and then NULL. */
static inline const char *const *db_variant_names(void) {
    static const char *const names[DB_VARIANTS + 1] = {[DB_WEAK] = "weak",
                                                       [DB_GODUNOV_POWELL] = "godunov-powell",
                                                       [DB_GLM] = "glm",
                                                       [DB_GODUNOV_POWELL_GLM] =
                                                           "godunov-powell-glm"};
    return names;
}

static inline bool db_variant_has_godunov_powell(DbVariant variant) {
    return variant == DB_GODUNOV_POWELL || variant == DB_GODUNOV_POWELL_GLM;
}

static inline bool db_variant_cleans(DbVariant variant) {
    return variant == DB_GLM || variant == DB_GODUNOV_POWELL_GLM;
}

#endif
