/* The equation of state at one full state: the vector code, on one lane. */
#undef DB_LANES
#define DB_LANES 1
#define DIM 3
#define CLEANING 1

#include "model/model.h"

#include "model/eos.h"

/* δ·length. It adds about σδ to the pressure, which must stay below the smallest errors. */
static const double B_FLOOR = 1e-12;

DbStatus db_model_init(DbModel *model, const DbModelSettings *settings, double length,
                       DbError *error) {
    const DbVariant variant = settings->variant;
    *model = (DbModel){.sigma = settings->sigma,
                       .godunov_powell = db_variant_has_godunov_powell(variant),
                       .cleaning = db_variant_cleans(variant),
                       .allaire = settings->allaire,
                       .positivity = settings->positivity,
                       .lowest_p = -fmin(settings->pi[0], settings->pi[1]),
                       .b_floor2 = pow(B_FLOOR / length, 2),
                       .extension = settings->extension};
    DB_TRY(db_require_at_least_zero("sigma", settings->sigma, error));
    for (int k = 0; k < 2; k++) {
        const double gamma = settings->gamma[k], pi = settings->pi[k];
        if (!(gamma > 1 && isfinite(gamma)))
            return DB_FAIL(error, DB_BAD_INPUT, "gamma%d must exceed 1, not %g", k + 1, gamma);
        DB_TRY(db_require_at_least_zero(k == 0 ? "pi1" : "pi2", pi, error));
        model->gamma[k] = gamma;
        model->pi[k] = pi;
        model->heat[k] = 1 / (gamma - 1);
        model->cohesion[k] = gamma * pi / (gamma - 1);
    }
    for (int i = 0; i < 3; i++) {
        if (!isfinite(settings->gravity[i]))
            return DB_FAIL(error, DB_BAD_INPUT, "gravity must be finite, not %g",
                           settings->gravity[i]);
        model->gravity[i] = settings->gravity[i];
        model->has_gravity |= settings->gravity[i] != 0;
    }
    if (model->cleaning) {
        if (!(settings->ch > 0 && isfinite(settings->ch)))
            return DB_FAIL(error, DB_BAD_INPUT, "ch must be positive, not %g", settings->ch);
        DB_TRY(db_require_at_least_zero("kappa", settings->kappa, error));
        model->ch = settings->ch;
        model->kappa = settings->kappa;
        model->glm_energy = settings->glm_energy;
    }
    return DB_OK;
}

static void load(const double *from, vreal *to) {
    EACH_FIELD(f) to[f] = vsplat(from[f]);
}

static void store(const vreal *from, double *to) {
    EACH_FIELD(f) to[f] = from[f][0];
}

typedef struct {
    vreal q[FIELDS], v[FIELDS];
} BothForms;

static BothForms both_forms(const DbModel *model, const double *q) {
    BothForms state;
    load(q, state.q);
    to_primitive(model, state.q, state.v);
    return state;
}

static void copy_extra_fields(const DbModel *model, const double *from, double *to) {
    for (int variable = DB_VARIABLES; variable < db_variables_with(model->extension)->count;
         variable++)
        to[variable] = from[variable];
}

void db_model_to_conserved(const DbModel *model, const double *v, double *q) {
    BothForms state;
    load(v, state.v);
    to_conserved(model, state.v, state.q);
    store(state.q, q);
    copy_extra_fields(model, v, q);
}

void db_model_to_primitive(const DbModel *model, const double *q, double *v) {
    const BothForms state = both_forms(model, q);
    store(state.v, v);
    copy_extra_fields(model, q, v);
}

double db_model_surface_energy(const DbModel *model, const double q[DB_VARIABLES]) {
    vreal state[FIELDS];
    load(q, state);
    return model->sigma * interface_density(model, state)[0];
}

const char *db_model_defect(const DbModel *model, const double *q) {
    const BothForms state = both_forms(model, q);
    bool finite = is_finite(state.q)[0];
    for (int variable = DB_VARIABLES; variable < db_variables_with(model->extension)->count;
         variable++)
        finite &= isfinite(q[variable]) != 0;
    if (!finite)
        return "a value is NaN or infinite";
    if (!has_both_phases(state.q)[0])
        return "alpha1 is not between 0 and 1";
    if (!has_positive_masses(model, state.q)[0])
        return "a density is not positive";
    if (!has_real_sound_speeds(model, state.v)[0])
        return "p + pi is not positive";
    return NULL;
}

/* The more room the soft phase has, the lower its isentrope's pressure and the higher the
 * mixture's, so bisection finds where they meet. It works on the logarithm, since the room may be
 * tiny. */
void db_model_relax(const DbModel *model, const double *before, double *q) {
    if (model->allaire)
        return;
    const int soft = model->cohesion[1] <= model->cohesion[0];
    const double given = q[DB_ALPHA], narrowest = 1e-14, widest = 1 - narrowest;
    double old[DB_MOST_VARIABLES], v[DB_MOST_VARIABLES], least = narrowest, most = widest;
    db_model_to_primitive(model, before, old);
    for (int halving = 0; halving < 56; halving++) {
        const double room = sqrt(least * most);
        q[DB_ALPHA] = soft ? 1 - room : room;
        db_model_to_primitive(model, q, v);
        const double isentropic =
            (old[DB_P] + model->pi[soft]) * pow(v[soft] / old[soft], model->gamma[soft]);
        *(v[DB_P] + model->pi[soft] > isentropic ? &most : &least) = room;
    }
    const bool met = least > narrowest && most < widest;
    q[DB_ALPHA] = !met ? given : soft ? 1 - most : most;
}
