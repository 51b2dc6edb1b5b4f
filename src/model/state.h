/* The fields of a state, for the DIM (1–3) and CLEANING (0 or 1) that the including file defines,
 * and the EXTRA_FIELDS of a script.
 *
 * Plane flow has no w, b3, ψ1 or ψ2. One dimension keeps every component, since surface tension and
 * the curl act there only through the transverse ones. */
#ifndef DROPBENCH_MODEL_STATE_H
#define DROPBENCH_MODEL_STATE_H

#include "base/flow.h"
#include "base/vreal.h"
#include "model/constants.h"
#include "model/place.h"

#ifndef EXTRA_FIELDS
#define EXTRA_FIELDS 0
#endif

enum { COMPONENTS = DIM == 2 ? 2 : 3, FIRST_PSI = !CLEANING ? 3 : DIM == 2 ? 2 : 0 };

/* A primitive state v is (ρ1, ρ2, u, p, α1, b, c, ψ), and then the extra fields. */
enum {
    RHO1,
    RHO2,
    U,
    P = U + COMPONENTS,
    ALPHA,
    B,
    COLOUR = B + COMPONENTS,
    PSI = COLOUR + 1 - FIRST_PSI, /* ψ_k is at PSI + k, for k ≥ FIRST_PSI */
    EXTRA = PSI + 3,
    FIELDS = EXTRA + EXTRA_FIELDS
};

/* A conserved state q is (α1 ρ1, α2 ρ2, ρu, ρE), then the same. */
enum { MASS1 = RHO1, MASS2 = RHO2, MOMENTUM = U, ENERGY = P };

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared
#define EACH_FIELD(f) DB_UNROLL for (int f = 0; f < FIELDS; f++)
#define EACH_BUILT_IN_FIELD(f) DB_UNROLL for (int f = 0; f < EXTRA; f++)
#define EACH_AXIS(j) DB_UNROLL for (int j = 0; j < DIM; j++)
#define EACH_COMPONENT(i) DB_UNROLL for (int i = 0; i < COMPONENTS; i++)
#define EACH_PSI(k) DB_UNROLL for (int k = FIRST_PSI; k < 3; k++)
// NOLINTEND(bugprone-macro-parentheses)

/* The place of a built-in field in the full state. */
DB_INLINE int variable_of(int field) {
    return field < P         ? field
           : field < COLOUR  ? DB_P + (field - P)
           : field == COLOUR ? DB_COLOUR
                             : DB_PSI + (field - PSI);
}

/* Sums start from their first term: the compiler may not drop an added zero. */
DB_INLINE vreal dot(const vreal *a, const vreal *b) {
    const vreal plane = a[0] * b[0] + a[1] * b[1];
    return COMPONENTS == 2 ? plane : plane + a[COMPONENTS - 1] * b[COMPONENTS - 1];
}

/* ε_ijk, for distinct i and j, whose k is third(i, j). */
DB_INLINE double levi_civita(int i, int j) {
    return j == (i + 1) % 3 ? 1 : -1;
}

DB_INLINE int third(int i, int j) {
    return 3 - i - j;
}

#endif
