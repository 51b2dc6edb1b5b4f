/* The constants and switches that the equations read. db_model_init sets them. */
#ifndef DROPBENCH_MODEL_CONSTANTS_H
#define DROPBENCH_MODEL_CONSTANTS_H

#include "model/extension.h"

/* Which densities a state must keep positive. The equations need only the mixture's. */
typedef enum { DB_EACH_PHASE, DB_MIXTURE } DbPositivity;

typedef struct {
    double gamma[2], pi[2], sigma, ch, kappa;
    bool godunov_powell, cleaning, glm_energy;
    bool allaire; /* K = 0 */
    DbPositivity positivity;
    double heat[2];     /* 1/(γ − 1) */
    double cohesion[2]; /* γΠ/(γ − 1) */
    double lowest_p;    /* −min Π */
    double b_floor2;    /* δ², in |b| = sqrt(b·b + δ²) */

    double gravity[3];
    bool has_gravity;

    const DbExtension *extension; /* NULL for a built-in model */
} DbModel;

#endif
