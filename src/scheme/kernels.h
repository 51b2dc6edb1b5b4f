/* What the schemes ask of the model, over arrays of states, compiled once for each dimension and
 * set of fields. An array of states is [state][field], every entry a vector over cells.
 *
 * A trace is what one side brings to a face: its states averaged over the step, one for each point
 * of the face, then as many normal fluxes.
 *
 * Only kernels that are `placed` read a DbLocation or DbNodes. τ is a fraction of the step. */
#ifndef DROPBENCH_SCHEME_KERNELS_H
#define DROPBENCH_SCHEME_KERNELS_H

#include "base/range.h"
#include "model/model.h"
#include "scheme/location.h"

typedef enum { DB_HLL, DB_RUSANOV, DB_HLLEM } DbFluxKind;
typedef enum { DB_MINMOD, DB_MONOTONISED_CENTRAL } DbSlopeKind;

typedef struct {
    DbFluxKind flux;
    int axis, points;
    const double *weight;    /* of each point in the face's mean */
    const DbLocation *above; /* the cell on its high side */
    DbLaneSet walls;         /* where it is one; only the kernels of a script read this */
} DbFace;

/* The terms of the equations at the nodes of a cell: Q, B_j ∂_j Q − S, and F_j for each axis. */
enum { DB_TERM_STATE, DB_TERM_PRODUCTS, DB_TERM_FLUX };

/* Primitive states at some times, and their derivatives. Whole arrays of states lie `stride` apart,
 * here and among the terms made from them. */
typedef struct {
    size_t length, stride;
    int times;
    const double *tau, *weight; /* [time] */
    const vreal *v;             /* [time][state] */
    const vreal *gradient[3];   /* [axis][time][state] */
    DbNodes nodes;
} DbHistory;

/* A cell's nodes before and after a step, and max Σ|weight| in the means of them that the primitive
 * and the conserved ranges hold. */
typedef struct {
    size_t nodes;
    const vreal *before, *after;
    double norm, conserved_norm;
} DbChange;

/* Each term of the equations along one axis, at one state. */
typedef struct {
    vreal flux[DB_MOST_VARIABLES], products[DB_MOST_VARIABLES], minus_source[DB_MOST_VARIABLES];
    vreal signal_speed;
} DbAxisTerms;

typedef struct {
    int fields;
    int variable[DB_MOST_VARIABLES];   /* the place of each field in the full state */
    unsigned fields_in_products[3];    /* [axis]: whose derivatives mean_terms reads */
    unsigned conserved_in_products[3]; /* those of them that are derivatives of Q, not of V */
    bool placed;                       /* the model depends on position or time */

    void (*to_primitive)(const DbModel *, size_t count, const vreal *q, vreal *v);
    void (*to_conserved)(const DbModel *, size_t count, const vreal *v, vreal *q);
    /* The lanes in which every state is physical. */
    DbLaneSet (*admissible)(const DbModel *, size_t count, const vreal *q);
    /* The same, and max |λ| over states and axes. */
    DbLaneSet (*survey)(const DbModel *, const DbNodes *, size_t count, const vreal *q,
                        vreal *speed);
    /* The same for states known to be finite, such as averages of surveyed nodes. It also widens
     * the range of each field, in primitive form and, unless that is NULL, in conserved form. */
    DbLaneSet (*bounds)(const DbModel *, size_t count, const vreal *q, DbRange *primitive,
                        DbRange *conserved);
    /* From ranges v that hold a cell's primitive subcells before a step, ranges that hold their
     * changes; dq may be NULL. They are valid in the lanes returned, where the new subcells are
     * sure to be physical. */
    DbLaneSet (*changes)(const DbModel *, const DbChange *, const DbRange *v, DbRange *dv,
                         DbRange *dq);
    void (*natural_scales)(const DbModel *, const DbLocation *, const vreal *q, bool primitive,
                           double cell_size, vreal *scale);

    /* −∂t V, which may replace v. `gradient` has the derivatives along each axis. */
    void (*primitive_minus_rate)(const DbModel *, const DbNodes *, double tau, size_t length,
                                 const vreal *v, const vreal *const gradient[3], vreal *minus_rate);
    /* The terms of the equations, [term][state], as means over time. */
    void (*mean_terms)(const DbModel *, const DbHistory *, vreal *terms);
    /* Each of them apart, given dq = ∂_j Q, at the centre of a cell. No step calls this. */
    void (*axis_terms)(const DbModel *, const DbLocation *, int axis, const vreal *q,
                       const vreal *dq, DbAxisTerms *);
    /* The traces [side] and products of a cell that is constant. */
    void (*constant_traces)(const DbModel *, const DbLocation *, const vreal *q, vreal *traces,
                            vreal *products);
    /* Those of a MUSCL–Hancock cell, whose neighbours' states are at v ± stride[axis]. The
     * primitive source may be NULL. */
    void (*muscl_traces)(const DbModel *, const DbLocation *, DbSlopeKind, const vreal *v,
                         const size_t stride[3], const double cell_size[3], double dt,
                         const vreal *source, vreal *traces, vreal *products);
    /* Those of an ADER-WENO P0P2 cell with no given source, from V at its nodes. `work` holds
     * 4 + dim such cells. It is NULL if the products read derivatives of Q. */
    void (*parabolic_traces)(const DbModel *, const DbLocation *, const vreal *v,
                             const double cell_size[3], double dt, vreal *traces, vreal *products,
                             vreal *work);

    /* The fluctuations that a face sends to its left and right. */
    void (*fluctuations)(const DbModel *, const DbFace *, const vreal *left, const vreal *right,
                         vreal *to_left, vreal *to_right);
    /* ΔF + B ΔQ between two traces: the sum of both fluctuations. */
    void (*imbalance)(const DbModel *, const DbFace *, const vreal *left, const vreal *right,
                      vreal *imbalance);
} DbKernels;

typedef DbKernels DbCompiled(bool symmetric);

DbCompiled db_kernels_1d, db_kernels_1d_glm, db_kernels_1d_allaire, db_kernels_1d_glm_allaire;
DbCompiled db_kernels_2d, db_kernels_2d_glm, db_kernels_2d_allaire, db_kernels_2d_glm_allaire;
DbCompiled db_kernels_3d, db_kernels_3d_glm, db_kernels_3d_allaire, db_kernels_3d_glm_allaire;

#endif
