/* The inside of a solver, for src/run, src/limiter and src/solver alone. Arrays of vectors are
 * [block][node][field].
 *
 * A step reads `state` and writes `next`, `speed` and `failed`; only when no cell has failed do the
 * two change places. */
#ifndef DROPBENCH_RUN_RUN_H
#define DROPBENCH_RUN_RUN_H

#include "base/sum.h"
#include "grid/gather.h"
#include "grid/halo.h"
#include "grid/links.h"
#include "run/layout.h"
#include "run/progress.h"
#include "run/settings.h"
#include "run/sites.h"
#include "run/slots.h"
#include "run/team.h"

typedef struct {
    DbAder ader;
    DbLinks links;
    DbBalance balance;
    DbSchedule schedule;
    DbSlots slots;
    vreal *outflow; /* the ghosts' traces, for the blocks and axes that have a slot */
    size_t (*outflow_slot)[3];
} DbGalerkin;

typedef struct {
    size_t *entries;
    size_t count;
} DbList;

static inline void db_list_add(DbList *list, size_t entry) {
    list->entries[list->count++] = entry;
}

static inline void db_list_add_once(DbList *list, size_t entry, bool *listed) {
    if (!*listed)
        db_list_add(list, entry);
    *listed = true;
}

typedef enum {
    DB_BOUNDS_GIVEN,  /* not from the subcells of the state held here; only `inner` counts */
    DB_BOUNDS_EXACT,  /* the inner ranges are the bounds */
    DB_BOUNDS_NEEDED, /* the same, and exact ones were not enough for the screen a step earlier */
    DB_BOUNDS_LOOSE
} DbBoundsKind;

/* See limiter/bounds.h. Ranges are [block][field]. */
typedef struct {
    DbBoundsKind *kind;     /* [block] */
    DbRange *inner, *outer; /* of the judged variables */
    DbRange *primitive;     /* outer ranges; the same array, if those variables are judged */
} DbBounds;

enum { DB_HALVINGS = 3 };
_Static_assert(1 << DB_HALVINGS >= DB_LANES, "strips can fill all lanes");

typedef struct {
    DbVolumes volumes, strips[DB_HALVINGS]; /* a cell's subcells; half of them, a quarter, … */
    DbBounds bounds, next_bounds;
    DbSites sites;
    DbList queue, requeue; /* cells to be recomputed in this round, and in the next */
    DbList unprojected;    /* cells whose subcells this round is the first to read */
    DbList changed;        /* blocks */
    bool *unphysical;      /* for each cell of the queue */
} DbLimiter;

typedef struct {
    double state[DB_SIDES][DB_MOST_VARIABLES],
        speed;   /* the constant ones, conserved; their max |λ| */
    double time; /* at which this step takes the flows */
} DbSurroundings;

/* The cells that have taken one fall-back in this step. */
typedef struct {
    DbLaneSet *lanes; /* [block] */
    int64_t count;    /* of all ranks */
    int64_t unshared; /* this rank's in this pass, which `count` still lacks */
} DbMarks;

typedef struct DbSolver {
    DbSettings settings;
    DbLayout layout;
    DbFlow forcing; /* the initial flow, if it has a source; else all NULL */
    DbGhostRule ghosts;
    DbSurroundings ambient;
    DbTeam team;
    DbHalo halo;
    size_t length, subcell_length; /* of a block */

    vreal *state, *next;
    double next_time;
    vreal *speed;      /* [block]: max |λ|, or 0 in a lane that failed or is unused */
    DbLaneSet *failed; /* [block] */
    DbMarks marks[DB_FALL_BACKS];
    bool *scaled;            /* [cell]: by alpha_bound, in this step; NULL without one */
    const double **averages; /* [block]: what finite volumes start from */
    vreal *step_inflow;      /* [block][field], or NULL on a periodic mesh */
    DbList edge_blocks;      /* the only ones with any inflow */

    DbGalerkin galerkin;
    DbLimiter limiter;
    DbVolumes tiles;

    DbProgress progress;
    double first_dt;
    DbSum inflow[DB_BALANCED]; /* by variable, through this rank's part of the boundary */
    char cause[128];           /* of a breakdown that another rank may have met */
} DbSolver;

/* The context of the tasks of a step. */
typedef struct {
    const DbSolver *solver;
    double dt;
} DbStep;

static inline bool db_has_limiter(const DbSolver *solver) {
    return solver->settings.limiter != DB_LIMITER_NONE;
}

static inline bool db_is_troubled(const DbSolver *solver, size_t cell) {
    const DbSite *site =
        db_has_limiter(solver) ? solver->limiter.sites.of[db_block_of(cell)] : NULL;
    return site && site->was_troubled & db_lane_set_of(cell);
}

/* A cell's subcell averages, [subcell][field], in the state and after the step. Its block must
 * have a site. */
static inline double *db_subcells_of(const DbSolver *solver, size_t cell) {
    return solver->limiter.sites.of[db_block_of(cell)]->averages +
           (size_t)db_lane_of(cell) * solver->subcell_length;
}

static inline double *db_next_subcells_of(const DbSolver *solver, size_t cell) {
    return solver->limiter.sites.of[db_block_of(cell)]->next +
           (size_t)db_lane_of(cell) * solver->subcell_length;
}

static inline void db_exchange(vreal **a, vreal **b) {
    vreal *kept = *a;
    *a = *b;
    *b = kept;
}

static inline const DbRanks *db_ranks_of(const DbSolver *solver) {
    return &solver->layout.mesh.ranks;
}

static inline size_t db_trace_length(const DbSolver *solver) {
    return 2 * solver->galerkin.ader.face_length;
}

static inline vreal *db_trace_of(const DbSolver *solver, size_t block, int side) {
    return solver->galerkin.slots.of[DB_TRACE_ON + side][block];
}

/* Of what a patch posts to the DG cell on one side. */
static inline size_t db_border_length(const DbSolver *solver) {
    return DB_BORDER_PARTS * solver->galerkin.ader.face_length;
}

#endif
