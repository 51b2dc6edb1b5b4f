/* Every variant of the model, and random states in which all of its terms are of a size. */
#ifndef DROPBENCH_TESTS_MODEL_STATES_H
#define DROPBENCH_TESTS_MODEL_STATES_H

#include "scheme/point.h"
#include "support/numbers.h"

enum { VARIANTS = 8 };

static inline DbModelSettings variant_settings(int variant) {
    static const DbVariant kinds[VARIANTS] = {DB_WEAK,
                                              DB_GODUNOV_POWELL,
                                              DB_GLM,
                                              DB_GODUNOV_POWELL_GLM,
                                              DB_GLM,
                                              DB_GODUNOV_POWELL_GLM,
                                              DB_GODUNOV_POWELL,
                                              DB_GLM};
    return (DbModelSettings){kinds[variant],
                             {4, 1.4},
                             {2, 0.1},
                             .sigma = 0.7,
                             .ch = 1.3,
                             .kappa = 0.4,
                             .glm_energy = variant == 4 || variant == 5,
                             .allaire = variant >= 6};
}

static inline DbModel model_of(DbModelSettings settings) {
    DbModel model;
    DbError error;
    assert_ok(db_model_init(&model, &settings, 1, &error));
    return model;
}

/* In three dimensions, which have every component. */
static inline DbPointTerms terms_of(const DbModel *model, const double *q, int axis,
                                    const double *dq) {
    const DbPhysics physics = db_physics(3, model, false);
    return db_point_terms(&physics, (DbEvent){0}, q, axis, dq);
}

static inline void random_primitive(uint64_t *seed, double v[DB_VARIABLES]) {
    for (int variable = 0; variable < DB_VARIABLES; variable++)
        v[variable] = uniform(seed, -1, 1);
    v[DB_RHO1] = uniform(seed, 2, 5);
    v[DB_RHO2] = uniform(seed, 0.5, 1);
    v[DB_P] = uniform(seed, 1, 2);
    v[DB_ALPHA] = uniform(seed, 0.1, 0.9);
}

#endif
