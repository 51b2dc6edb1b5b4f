#include "model/far_field.h"

#include <math.h>
#include <string.h>

typedef struct {
    double p, u; /* u points outwards */
    double density, sound, impedance;
} Acoustics;

typedef struct {
    double gamma, pi;
} Gas;

/* The gas whose isentrope phase k follows: its own, or in Allaire's model the mixture. */
static Gas gas_of(const DbModel *model, double alpha, int k) {
    if (!model->allaire)
        return (Gas){model->gamma[k], model->pi[k]};
    const double heat = alpha * model->heat[0] + (1 - alpha) * model->heat[1];
    const double cohesion = alpha * model->cohesion[0] + (1 - alpha) * model->cohesion[1];
    return (Gas){1 + 1 / heat, cohesion / (1 + heat)};
}

static Acoustics acoustics(const DbModel *model, const double v[DB_MOST_VARIABLES], int axis,
                           double outward) {
    const double alpha[2] = {v[DB_ALPHA], 1 - v[DB_ALPHA]};
    double density = 0, compliance = 0; /* 1/ρa², by Wood's formula */
    for (int k = 0; k < 2; k++) {
        density += alpha[k] * v[DB_RHO1 + k];
        const Gas gas = gas_of(model, v[DB_ALPHA], k);
        compliance += alpha[k] / (gas.gamma * (v[DB_P] + gas.pi));
    }
    const double sound = 1 / sqrt(density * compliance);
    return (Acoustics){v[DB_P], outward * v[DB_U + axis], density, sound, density * sound};
}

/* Each phase follows its isentrope, and keeps its share of the mass. */
static void compress(const DbModel *model, double p, double v[DB_MOST_VARIABLES]) {
    double volume[2] = {v[DB_ALPHA], 1 - v[DB_ALPHA]};
    for (int k = 0; k < 2; k++) {
        const Gas gas = gas_of(model, v[DB_ALPHA], k);
        const double ratio = pow((p + gas.pi) / (v[DB_P] + gas.pi), 1 / gas.gamma);
        v[DB_RHO1 + k] *= ratio;
        volume[k] /= ratio;
    }
    v[DB_ALPHA] = volume[0] / (volume[0] + volume[1]);
    v[DB_P] = p;
}

/* Capillary waves carry b and the tangential velocity. */
static void admit_capillary_waves(int axis, const double ambient[DB_MOST_VARIABLES],
                                  double v[DB_MOST_VARIABLES]) {
    for (int i = 0; i < 3; i++) {
        v[DB_B + i] = ambient[DB_B + i];
        if (i != axis)
            v[DB_U + i] = ambient[DB_U + i];
    }
}

/* Along x_j, b_k + ε_jkl ψ_l runs at u_j − c_h, and b_k − ε_jkl ψ_l at u_j + c_h. */
static void admit_cleaning_waves(int axis, double outward, const double ambient[DB_MOST_VARIABLES],
                                 double v[DB_MOST_VARIABLES]) {
    for (int turn = 1; turn <= 2; turn++) {
        const int b = DB_B + (axis + turn) % 3, psi = DB_PSI + (axis + 3 - turn) % 3;
        const double sign = turn == 1 ? outward : -outward;
        const double entering = 0.5 * (ambient[b] - v[b] + sign * (ambient[psi] - v[psi]));
        v[b] += entering;
        v[psi] += sign * entering;
    }
}

void db_far_field(const DbModel *model, int axis, double outward,
                  const double inner[DB_MOST_VARIABLES], double ghost[DB_MOST_VARIABLES]) {
    double own[DB_MOST_VARIABLES] = {0}, ambient[DB_MOST_VARIABLES], v[DB_MOST_VARIABLES],
           q[DB_MOST_VARIABLES] = {0};
    db_model_to_primitive(model, inner, own);
    db_model_to_primitive(model, ghost, ambient);
    const Acoustics in = acoustics(model, own, axis, outward);
    const Acoustics out = acoustics(model, ambient, axis, outward);
    /* p + Zu arrives from within, and p − Zu from outside. */
    const double u = (in.impedance * in.u + out.impedance * out.u + (in.p - out.p)) /
                     (in.impedance + out.impedance);
    if (!(u > 0))
        return;

    memcpy(v, own, sizeof v);
    compress(model, in.p + in.impedance * (in.u - u), v);
    v[DB_U + axis] = outward * u;
    /* A supersonic stream sweeps the inward wave out, unless that is a faster shock. */
    const double head = in.u - in.sound, tail = u - acoustics(model, v, axis, outward).sound;
    if (head > 0 && head + tail > 0)
        memcpy(v, own, sizeof v);
    if (in.density * u * u < db_model_surface_energy(model, inner))
        admit_capillary_waves(axis, ambient, v);
    if (model->cleaning && u < model->ch)
        admit_cleaning_waves(axis, outward, ambient, v);
    db_model_to_conserved(model, v, q);
    if (!db_model_defect(model, q))
        memcpy(ghost, q, sizeof q);
}
