/* All that defines a run, but for its initial data. */
#ifndef DROPBENCH_RUN_SETTINGS_H
#define DROPBENCH_RUN_SETTINGS_H

#include "grid/mesh.h"
#include "run/pace.h"
#include "scheme/volumes.h"

typedef enum { DB_SCHEME_DG, DB_SCHEME_WENO, DB_SCHEME_TVD } DbSchemeKind;
typedef enum { DB_LIMITER_NONE, DB_LIMITER_TVD, DB_LIMITER_WENO } DbLimiterKind;

/* The relaxed maximum principle lets a subcell pass the old bounds of its neighbourhood by
 * max(floor × the field's natural scale, range × their distance, relative × the least |value|). */
typedef struct {
    double floor, range, relative;
    bool primitive; /* which variables it applies to */
    bool printed;   /* as in the paper: every scale is 1, and the faces are not judged */
} DbTolerance;

/* What lies beyond a prescribed or far-field boundary. */
typedef struct {
    DbFlow flow;                     /* outlives the solver, and any thread may sample it */
    double state[DB_MOST_VARIABLES]; /* primitive; holds if the flow is all NULL */
} DbAmbient;

typedef struct {
    DbMeshSettings mesh;
    DbAmbient ambient[DB_SIDES];
    DbModelSettings model;
    DbSchemeKind scheme;
    DbAderSettings ader; /* a time order of 0 stands for degree + 1 */
    DbFluxKind flux;
    DbSlopeKind slope;
    DbLimiterKind limiter;
    DbTolerance tolerance;
    bool fallback_tvd;  /* from WENO, before first order */
    bool fallback;      /* to first order, before a breakdown */
    double alpha_bound; /* see scheme/scaling.h; 0 for none */
    bool exact_mirror;  /* mirror images stay equal to the bit, as always with DB_SCHEME_WENO */
    double cfl, t_start;
    int threads;  /* 0 leaves the choice to OpenMP */
    DbPace *pace; /* outlives the solver; with none, all loops use all threads */
} DbSettings;

/* The paper's choices. The mesh and the fluids have no default. */
DbSettings db_settings_default(void);

/* Checks what the mesh and the model do not, and fills in what was left open. */
DbStatus db_settings_complete(DbSettings *settings, DbError *error);

#endif
