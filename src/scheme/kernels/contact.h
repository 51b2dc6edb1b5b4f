/* What HLLEM adds to HLL (Dumbser and Balsara, J. Comput. Phys. 304, 2016). HLL has one state Q*
 * between S_L and S_R. HLLEM gives back the jump C of the linearly degenerate waves, which run at
 * the velocity λ of Q*. With w_L = (λ − S_L)/(S_R − S_L) = 1 − w_R, the states beside them are
 *
 *   Q*_L = Q* − w_R C        Q*_R = Q* + w_L C
 *
 * and min(−S_L w_R, S_R w_L) C moves from the right fluctuation to the left one.
 *
 * C changes α1, ρ1, ρ2, c and the shear that meets no tension, but not p, the normal velocity, b or
 * any other field. It is R L ΔQ, with each sound wave's part of ΔQ taken in the fluid that this
 * wave crosses. With the eigenvectors of one mean state, the air beside water would get the
 * momentum of a far denser fluid, and round-off would grow.
 *
 * Terms of the two sides are rounded apart, so that a mirrored face gives the mirrored result. */
#ifndef DROPBENCH_SCHEME_KERNELS_CONTACT_H
#define DROPBENCH_SCHEME_KERNELS_CONTACT_H

#include "model/eos.h"

/* A capillary wave whose squared speed is below this share of (S_R − S_L)² counts as standing. */
static const double STANDING = 1e-12;

/* What a face has frozen. */
typedef struct {
    vreal speed[2], dilation[2]; /* S_L and S_R; α1 + K on the left and on the right */
    vreal path_u, path_dilation; /* means along the straight path */
} Frozen;

/* One side of a face, and what the sound wave between it and the contact makes of it. */
typedef struct {
    vreal u[COMPONENTS];
    vreal du;           /* λ − u */
    vreal phase_strain; /* the greatest share of its volume that a phase loses */
    vreal dilation;     /* the mean of α1 + K over the wave */
    vreal mass[2], alpha;
} Side;

/* A phase that the wave compresses by the share y of its volume is stiffer, in the mean, by the
 * factor 1 + ½ (γ + 1) y, as on its Hugoniot curve. One that expands is softer by such a factor. */
DB_INLINE vreal mean_dilation(const DbModel *m, vreal alpha, vreal dilation, vreal strain) {
    if (is_allaire(m))
        return dilation;
    const vreal stiffer1 = 1 + 0.5 * (m->gamma[0] + 1) * vabs(dilation * strain / alpha);
    const vreal stiffer2 =
        1 + 0.5 * (m->gamma[1] + 1) * vabs((1 - dilation) * strain / (1 - alpha));
    const vreal part1 = vproduct(dilation, vselect(strain > 0, stiffer2, stiffer1));
    return part1 / (part1 + vproduct(1 - dilation, vselect(strain > 0, stiffer1, stiffer2)));
}

DB_INLINE Side behind_sound(const DbModel *m, const vreal *q, int axis, vreal lambda, vreal speed,
                            vreal dilation) {
    Side side;
    EACH_COMPONENT(i) side.u[i] = vproduct(q[MOMENTUM + i], 1 / density(q));
    side.du = lambda - side.u[axis];
    const vreal strain = side.du / (speed - side.u[axis]), compression = 1 / (1 - strain);
    const vreal alpha1 = q[ALPHA], alpha2 = 1 - alpha1;
    side.dilation = mean_dilation(m, alpha1, dilation, strain);
    const vreal lost1 = vproduct(side.dilation, strain), lost2 = strain - lost1;
    side.phase_strain = vmax(lost1 * vabs(alpha2), lost2 * vabs(alpha1)) / vabs(alpha1 * alpha2);
    side.mass[0] = vproduct(compression, q[MASS1]);
    side.mass[1] = vproduct(compression, q[MASS2]);
    side.alpha = vproduct(compression, alpha1 - lost1);
    return side;
}

/* The jump of the tangential velocity, without its part along b. Under the tension
 * σ b_t²/|b| = ρ a_σ², that part belongs to the capillary waves. */
DB_INLINE void free_shear(const DbModel *m, int axis, const Side side[2], const vreal *star,
                          vreal width, vreal *restrict shear) {
    vreal b[COMPONENTS];
    EACH_COMPONENT(i) {
        b[i] = i == axis ? vsplat(0) : star[B + i];
        shear[i] = i == axis ? vsplat(0) : side[1].u[i] - side[0].u[i];
    }
    const vreal slack = STANDING * density(star) * width * width * interface_density(m, star);
    const vreal held = m->sigma * dot(b, shear) / (m->sigma * dot(b, b) + slack);
    EACH_COMPONENT(i) shear[i] -= held * b[i];
}

/* The momentum and energy of C, for which Q*_L and Q*_R have one pressure and differ in velocity by
 * the shear. */
DB_INLINE void balance_contact(const DbModel *m, const vreal *star, const vreal w[2],
                               const vreal *shear, vreal *restrict jump) {
    vreal v[FIELDS];
    to_primitive(m, star, v);
    const vreal rho = density(star), d_rho = density(jump);
    const vreal rho_left = rho - vproduct(w[1], d_rho), rho_right = rho + vproduct(w[0], d_rho);
    const vreal reduced = rho_left * rho_right * (1 / rho);
    const vreal lean = (vproduct(w[0] * w[0], rho_left) - vproduct(w[1] * w[1], rho_right)) / rho;
    const vreal slip = 0.5 * reduced * dot(shear, shear);
    const vreal p = v[P] - w[0] * w[1] * slip / mix(star[ALPHA], m->heat);
    const vreal internal = (m->heat[0] - m->heat[1]) * p + (m->cohesion[0] - m->cohesion[1]);
    EACH_COMPONENT(i) jump[MOMENTUM + i] = d_rho * v[U + i] + reduced * shear[i];
    jump[ENERGY] = internal * jump[ALPHA] + 0.5 * d_rho * dot(v + U, v + U) +
                   reduced * dot(v + U, shear) + lean * slip;
}

/* Turns HLL's fluctuations at one point of a face into HLLEM's. */
DB_INLINE void restore_contact(const DbModel *m, const Frozen *face, int axis, const vreal *left,
                               const vreal *right, vreal *restrict to_left,
                               vreal *restrict to_right) {
    const vreal low = face->speed[0], high = face->speed[1], over_width = 1 / (high - low);
    vreal star[FIELDS], shear[COMPONENTS], jump[FIELDS] = {0}, detour[FIELDS] = {0};
    EACH_FIELD(f) {
        const vreal excess = 0.5 * (low + high) * (right[f] - left[f]) - (to_left[f] + to_right[f]);
        star[f] = 0.5 * (left[f] + right[f]) + excess * over_width;
    }
    const vreal lambda = vproduct(star[MOMENTUM + axis], 1 / density(star));
    const vreal w[2] = {vproduct(lambda - low, over_width), vproduct(high - lambda, over_width)};
    const Side side[2] = {behind_sound(m, left, axis, lambda, low, face->dilation[0]),
                          behind_sound(m, right, axis, lambda, high, face->dilation[1])};

    /* The flattener. Sound that takes all of a phase's volume would leave Q*_L or Q*_R unphysical,
     * so from half of that on, the flux gives way to HLL. */
    const vreal kept = vmin(vsplat(1), 2 - 2 * vmax(side[0].phase_strain, side[1].phase_strain));
    const vmask acts =
        (side[0].phase_strain < 1) & (side[1].phase_strain < 1) & (w[0] > 0) & (w[1] > 0);

    /* How B ΔQ changes when the path runs through Q*_L and Q*_R. A straight one would squeeze the
     * two fluids as if they were mixed. */
    jump[COLOUR] = right[COLOUR] - left[COLOUR];
    detour[COLOUR] = kept * (lambda - face->path_u) * jump[COLOUR];
    detour[ALPHA] = kept * (vproduct(face->path_dilation - side[0].dilation, side[0].du) -
                            vproduct(face->path_dilation - side[1].dilation, side[1].du));
    star[ALPHA] -= detour[ALPHA] * over_width;

    jump[MASS1] = side[1].mass[0] - side[0].mass[0];
    jump[MASS2] = side[1].mass[1] - side[0].mass[1];
    jump[ALPHA] = side[1].alpha - side[0].alpha;
    free_shear(m, axis, side, star, high - low, shear);
    balance_contact(m, star, w, shear, jump);

    const vreal rate = kept * vmin(-low * w[1], high * w[0]);
    EACH_FIELD(f) {
        if (f > ALPHA && f != COLOUR)
            continue;
        const vreal moved = vproduct(rate, jump[f]), added = detour[f] * over_width;
        to_left[f] += vselect(acts, vproduct(-low, added) + moved, vsplat(0));
        to_right[f] += vselect(acts, vproduct(high, added) - moved, vsplat(0));
    }
}

/* At every point of a face. It is compiled once, apart from the solvers that do without it. */
__attribute__((noinline)) static void restore_contacts(const DbModel *m, const Frozen *face,
                                                       int axis, int points, const vreal *left,
                                                       const vreal *right, vreal *to_left,
                                                       vreal *to_right) {
    for (int k = 0; k < points * FIELDS; k += FIELDS)
        EACH_AXIS(j) {
            if (j == axis)
                restore_contact(m, face, j, left + k, right + k, to_left + k, to_right + k);
        }
}

#endif
