/* ADER's space-time predictor: evolves the polynomial of a cell over one step, with no regard to
 * its neighbours, and keeps the averages in time of the terms of the equations. DG and WENO share
 * it. */
#ifndef DROPBENCH_SCHEME_ADER_H
#define DROPBENCH_SCHEME_ADER_H

#include "base/fetch.h"
#include "scheme/forcing.h"
#include "scheme/picard.h"

typedef enum { DB_PRIMITIVE, DB_CONSERVATIVE } DbPredictorKind;

typedef struct {
    int degree, time_order;
    DbPredictorKind predictor;
    DbPicardKind picard;
    bool forced; /* there will be a source term */
} DbAderSettings;

typedef struct {
    const DbPhysics *physics;
    bool primitive;
    DbBasis basis;
    DbPicard picard;
    size_t nodes, length;            /* of a cell; a length counts vectors: nodes × fields */
    size_t face_points, face_length; /* of one of its faces */
    size_t stride; /* from one array over the nodes to the next, a little more than `length` */
    /* The equations are evaluated a chunk at a time. A slab is the fewest chunks that hold whole
     * lines along an axis. Both are lengths. */
    size_t chunk, slab[3];
    unsigned fetch_portions;
    size_t work;                  /* that db_ader_predict needs */
    DbLines along[3], in_slab[3]; /* of the cell, and of a slab */
    double face_weight[DB_MAX_NODES * DB_MAX_NODES];
} DbAder;

DbStatus db_ader_init(DbAder *ader, const DbPhysics *physics, const DbAderSettings *settings,
                      const double cell_size[3], DbError *error);

/* The averaged terms, [term][node][field] and `stride` apart, somewhere in `work`. `start` is in
 * the predictor's variables. `fetch`, if given, is worked off on the way. */
vreal *db_ader_predict(const DbAder *ader, double dt, const vreal *start, const DbLocation *where,
                       DbFetch *fetch, vreal *work);

/* Adds ∂_j F_j to the products among the terms, and returns them: all of −∂t Q within the cell. */
const vreal *db_ader_minus_rate(const DbAder *ader, vreal *terms);

/* The state and the normal flux on both faces normal to `axis`. `high` lies after `low`, in the
 * same array. */
void db_ader_traces(const DbAder *ader, int axis, const vreal *terms, vreal *low, vreal *high);

/* The same, as means along the axis. */
void db_ader_mean_trace(const DbAder *ader, int axis, const vreal *terms, vreal *trace);

/* The means of a polynomial over its two faces normal to `axis`, `stride` apart. `work` holds two
 * cells. */
void db_ader_face_means(const DbAder *ader, int axis, const vreal *nodes, size_t stride,
                        vreal *means, vreal *work);

#endif
