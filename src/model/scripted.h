/* The terms that a script adds to the equations. A generated file
 * (lua/dropbench/model/generate.lua) defines the macros below, includes the kernels, and then
 * defines these functions. In all other files they are empty. q and v are the two forms of one
 * state. */
#ifndef DROPBENCH_MODEL_SCRIPTED_H
#define DROPBENCH_MODEL_SCRIPTED_H

#include "model/state.h"

#ifdef SCRIPTED
#define HOOK(declaration) DB_INLINE declaration
#else
#define HOOK(declaration)                                                                          \
    DB_INLINE declaration {                                                                        \
    }                                                                                              \
    DB_INLINE declaration
#define SCRIPTED 0
#define SCRIPTED_COEFFICIENTS 1 /* room for the entries of all B_j */
#define SCRIPTED_GRADIENTS 0    /* for each axis, the fields of d that its products read */
#endif

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter)

HOOK(void add_scripted_flux(const DbModel *m, Place place, const vreal *q, const vreal *v, int j,
                            vreal *restrict f));

HOOK(void scripted_coefficients(const DbModel *m, Place place, const vreal *q, const vreal *v,
                                vreal *restrict entry));

/* d is as for add_products. */
HOOK(void add_scripted_products(const vreal *entry, int j, const vreal *d, vreal *restrict sum));

HOOK(void subtract_scripted_source(const DbModel *m, Place place, const vreal *q, const vreal *v,
                                   vreal *restrict sum));

/* All three kinds of term, as they add to −∂t V. d[j] is ∂_j V. */
HOOK(void add_scripted_minus_rate(const DbModel *m, Place place, const vreal *q, const vreal *v,
                                  const vreal *const d[DIM], vreal *restrict sum));

HOOK(void raise_to_scripted_speed(const DbModel *m, Place place, const vreal *q, const vreal *v,
                                  int j, vreal *restrict speed));

HOOK(void set_scripted_scales(const DbModel *m, Place place, const vreal *q, const vreal *v,
                              double cell_size, vreal *restrict scale));

// NOLINTEND(misc-unused-parameters,readability-non-const-parameter)
#pragma GCC diagnostic pop
#undef HOOK

#endif
