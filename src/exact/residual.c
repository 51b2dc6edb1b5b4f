#include "exact/residual.h"

#include "exact/dual.h"
#include "exact/require.h"
#include "exact/vector.h"

#include <string.h>

DbStatus db_system_check(const DbSystem *system, DbError *error) {
    DB_TRY(require_above("gamma1", system->gamma[0], 1, error));
    DB_TRY(require_above("gamma2", system->gamma[1], 1, error));
    DB_TRY(require_finite("pi1", system->pi[0], error));
    DB_TRY(require_finite("pi2", system->pi[1], error));
    DB_TRY(db_require_at_least_zero("sigma", system->sigma, error));
    DB_TRY(db_require_at_least_zero("ch", system->ch, error));
    return db_require_at_least_zero("kappa", system->kappa, error);
}

static void seed(const double value[DB_VARIABLES], const double slope[DB_VARIABLES],
                 DbDual state[DB_VARIABLES]) {
    for (int i = 0; i < DB_VARIABLES; i++)
        state[i] = (DbDual){value[i], slope[i]};
}

/* ρE = p Σ α_k/(γ_k − 1) + the rest */
static inline DbDual energy_per_pressure(const DbSystem *system, DbDual alpha) {
    return dual_blend(1 / (system->gamma[1] - 1), 1 / (system->gamma[0] - 1), alpha);
}

static inline DbDual energy_at_no_pressure(const DbSystem *system, const DbDual v[DB_VARIABLES],
                                           const DbDual momentum[3]) {
    double cohesion[2];
    for (int k = 0; k < 2; k++)
        cohesion[k] = system->gamma[k] * system->pi[k] / (system->gamma[k] - 1);
    const DbDual kinetic = dual_scale(0.5, dual_dot(momentum, v + DB_U));
    const DbDual surface = dual_scale(system->sigma, dual_length(v + DB_B));
    return dual_add(dual_blend(cohesion[1], cohesion[0], v[DB_ALPHA]), dual_add(kinetic, surface));
}

static void to_conserved(const DbSystem *system, const DbDual v[DB_VARIABLES],
                         DbDual q[DB_VARIABLES]) {
    memcpy(q, v, DB_VARIABLES * sizeof *q);
    q[DB_RHO1] = dual_mul(v[DB_ALPHA], v[DB_RHO1]);
    q[DB_RHO2] = dual_mul(dual_blend(1, 0, v[DB_ALPHA]), v[DB_RHO2]);
    for (int i = 0; i < 3; i++)
        q[DB_U + i] = dual_mul(dual_add(q[DB_RHO1], q[DB_RHO2]), v[DB_U + i]);
    q[DB_P] = dual_add(dual_mul(v[DB_P], energy_per_pressure(system, v[DB_ALPHA])),
                       energy_at_no_pressure(system, v, q + DB_U));
}

void db_system_conserved(const DbSystem *system, const double primitive[DB_VARIABLES],
                         double conserved[DB_VARIABLES]) {
    DbDual v[DB_VARIABLES], q[DB_VARIABLES];
    seed(primitive, (const double[DB_VARIABLES]){0}, v);
    to_conserved(system, v, q);
    for (int i = 0; i < DB_VARIABLES; i++)
        conserved[i] = q[i].value;
}

static void to_primitive(const DbSystem *system, const DbDual q[DB_VARIABLES],
                         DbDual v[DB_VARIABLES]) {
    memcpy(v, q, DB_VARIABLES * sizeof *v);
    v[DB_RHO1] = dual_div(q[DB_RHO1], q[DB_ALPHA]);
    v[DB_RHO2] = dual_div(q[DB_RHO2], dual_blend(1, 0, q[DB_ALPHA]));
    for (int i = 0; i < 3; i++)
        v[DB_U + i] = dual_div(q[DB_U + i], dual_add(q[DB_RHO1], q[DB_RHO2]));
    v[DB_P] = dual_div(dual_sub(q[DB_P], energy_at_no_pressure(system, v, q + DB_U)),
                       energy_per_pressure(system, q[DB_ALPHA]));
}

/* Adds ∂_j of every term that stands under ∂_j. */
static void add_divergence(const DbSystem *system, const DbJet *jet, int j,
                           double residual[DB_VARIABLES]) {
    DbDual v[DB_VARIABLES], q[DB_VARIABLES];
    seed(jet->value, jet->gradient[j], v);
    to_conserved(system, v, q);
    const DbDual *u = v + DB_U, *b = v + DB_B;

    /* p δ_ij + Ω_ij = (p − σ|b|) δ_ij + σ n_j b_i */
    const DbDual length = dual_length(b);
    const DbDual tension = dual_scale(system->sigma, dual_div(b[j], length));
    DbDual stress[3];
    for (int i = 0; i < 3; i++)
        stress[i] = dual_mul(tension, b[i]);
    stress[j] = dual_add(stress[j], dual_sub(v[DB_P], dual_scale(system->sigma, length)));

    for (int i = DB_RHO1; i <= DB_P; i++)
        residual[i] += dual_mul(q[i], u[j]).slope;
    for (int i = 0; i < 3; i++)
        residual[DB_U + i] += stress[i].slope;
    residual[DB_P] += dual_dot(stress, u).slope;
    residual[DB_B + j] += dual_dot(u, b).slope;
}

static void curl(const DbJet *jet, int vector, double result[3]) {
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        result[i] = jet->gradient[j][vector + k] - jet->gradient[k][vector + j];
    }
}

/* u_j ∂_j of a variable */
static double convection(const DbJet *jet, int variable) {
    double sum = 0;
    for (int j = 0; j < 3; j++)
        sum += jet->value[DB_U + j] * jet->gradient[j][variable];
    return sum;
}

/* K = α1 α2 (C2 − C1)/(α1 C2 + α2 C1), with C_k = γ_k (p + Π_k) */
static double compaction(const DbSystem *system, double alpha, double p) {
    if (system->allaire)
        return 0;
    const double c1 = system->gamma[0] * (p + system->pi[0]);
    const double c2 = system->gamma[1] * (p + system->pi[1]);
    return alpha * (1 - alpha) * (c2 - c1) / (alpha * c2 + (1 - alpha) * c1);
}

/* Adds the other terms, with G = σ n × curl b and u_j (∂_j b_i − ∂_i b_j) = −(u × curl b)_i. */
static void add_products(const DbSystem *system, const DbJet *jet, double residual[DB_VARIABLES]) {
    const double *v = jet->value, *u = v + DB_U;
    const double rho = v[DB_ALPHA] * v[DB_RHO1] + (1 - v[DB_ALPHA]) * v[DB_RHO2];
    double n[3], curl_b[3], curl_psi[3], n_curl_b[3], u_curl_b[3], div_u = 0;
    vector_direction(v + DB_B, n);
    curl(jet, DB_B, curl_b);
    curl(jet, DB_PSI, curl_psi);
    vector_cross(n, curl_b, n_curl_b);
    vector_cross(u, curl_b, u_curl_b);
    for (int i = 0; i < 3; i++) {
        const double force = system->godunov_powell ? system->sigma * n_curl_b[i] : 0;
        residual[DB_U + i] += force;
        residual[DB_P] += force * u[i];
        residual[DB_B + i] += system->ch * curl_psi[i] - u_curl_b[i];
        residual[DB_PSI + i] +=
            convection(jet, DB_PSI + i) - system->ch * curl_b[i] + system->kappa * v[DB_PSI + i];
        residual[DB_U + i] -= rho * system->gravity[i];
        div_u += jet->gradient[i][DB_U + i];
    }
    residual[DB_P] -= rho * vector_dot(u, system->gravity);
    if (system->glm_energy)
        residual[DB_P] += system->sigma * system->ch * vector_dot(n, curl_psi);
    residual[DB_ALPHA] +=
        convection(jet, DB_ALPHA) - compaction(system, v[DB_ALPHA], v[DB_P]) * div_u;
    residual[DB_COLOUR] += convection(jet, DB_COLOUR);
}

/* A script's fields are the same in both forms, and have no terms but its own. */
static void add_scripted(const DbSystem *system, const DbJet *jet, double *residual) {
    const DbAdded *added = system->added;
    const int count = added->variables.count;
    for (int i = added->has_psi ? DB_PSI : DB_VARIABLES; i < count; i++)
        residual[i] = jet->rate[i];
    for (int j = 0; j < 3; j++) {
        DbDual v[DB_MOST_VARIABLES], q[DB_MOST_VARIABLES];
        for (int i = 0; i < DB_MOST_VARIABLES; i++)
            q[i] = v[i] = (DbDual){jet->value[i], jet->gradient[j][i]};
        to_conserved(system, v, q);
        db_added_terms(added, j, jet->x, jet->t, v, q, residual);
    }
}

void db_system_residual(const DbSystem *system, const DbJet *jet, double *conserved,
                        double *primitive) {
    DbDual v[DB_VARIABLES], q[DB_VARIABLES];
    seed(jet->value, jet->rate, v);
    to_conserved(system, v, q);
    for (int i = 0; i < DB_VARIABLES; i++)
        conserved[i] = q[i].slope;
    for (int j = 0; j < 3; j++)
        if (jet->varies[j])
            add_divergence(system, jet, j, conserved);
    add_products(system, jet, conserved);
    if (system->added)
        add_scripted(system, jet, conserved);

    for (int i = 0; i < DB_VARIABLES; i++)
        q[i].slope = conserved[i];
    to_primitive(system, q, v);
    for (int i = 0; i < db_system_variables(system)->count; i++)
        primitive[i] = i < DB_VARIABLES ? v[i].slope : conserved[i];
}
