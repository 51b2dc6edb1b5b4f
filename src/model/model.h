/* The five-equation model with surface tension: its settings, and one full state in both forms.
 * The equations themselves stand in eos.h, equations.h, primitive_form.h and waves.h. */
#ifndef DROPBENCH_MODEL_MODEL_H
#define DROPBENCH_MODEL_MODEL_H

#include "base/flow.h"
#include "base/variant.h"
#include "model/constants.h"

typedef struct {
    DbVariant variant;
    double gamma[2], pi[2]; /* stiffened gases: p = (γ − 1) ρe − γΠ */
    double sigma, gravity[3];
    double ch, kappa; /* GLM only: cleaning speed and damping rate */
    bool glm_energy;  /* GLM only: account for the cleaning in the energy */
    DbPositivity positivity;
    const DbExtension *extension; /* NULL, or a script's; it outlives the model */
    bool allaire;                 /* kapila=false: no K ∇·u in the equation of α1 */
} DbModelSettings;

/* The variables of a full state. */
static inline const DbVariables *db_variables_with(const DbExtension *extension) {
    return extension ? &extension->variables : &db_standard_variables;
}

/* `length` is the size of the problem; b = ∇c is negligible far below its inverse. */
DbStatus db_model_init(DbModel *model, const DbModelSettings *settings, double length,
                       DbError *error);

/* An extra field is the same in both forms. */
void db_model_to_conserved(const DbModel *model, const double *v, double *q);
void db_model_to_primitive(const DbModel *model, const double *q, double *v);

/* σ|b| */
double db_model_surface_energy(const DbModel *model, const double q[DB_VARIABLES]);

/* NULL for an admissible state, else what is wrong with it. */
const char *db_model_defect(const DbModel *model, const double *q);

/* The last resort where K ∇·u is too stiff for a step from `before` to q, as when a liquid
 * cavitates: resets α1, which no law conserves, so that the softer phase has kept its entropy, if
 * there is such a value. Allaire's model has no such term, and q then stays as it is. */
void db_model_relax(const DbModel *model, const double *before, double *q);

#endif
