/* The inside of a solver, for the files of this folder. Arrays of vectors are [block][node][field].
 *
 * A step reads `state` and writes `next`, `speed` and `failed`; only when no cell has failed do the
 * two change places. */
#ifndef DROPBENCH_SOLVER_RUN_H
#define DROPBENCH_SOLVER_RUN_H

#include "grid/gather.h"
#include "grid/links.h"
#include "solver/sites.h"
#include "solver/solver.h"
#include "solver/team.h"

typedef struct {
    DbAder ader;
    DbLinks links;
    vreal *traces;   /* [block][side] */
    vreal *interior; /* the state after the terms within cells; NULL if `next` can hold it */
    vreal *outflow;  /* the ghosts' traces, for the blocks and axes that have a slot */
    size_t (*outflow_slot)[3];
    vreal *prescribed; /* [side]: the ghosts' traces */
} DbGalerkin;

typedef struct {
    size_t *entries;
    size_t count;
} DbList;

typedef struct {
    DbVolumes volumes;
    vreal *bounds, *next_bounds; /* [block][least or greatest][field], over the subcells */
    DbSites sites;
    DbList queue, requeue;       /* to be recomputed in this round, and in the next */
    DbList unprojected, changed; /* of blocks */
    bool *unphysical;            /* for each cell of the queue */
} DbLimiter;

struct DbSolver {
    DbSettings settings;
    DbLayout layout;
    DbFlow forcing; /* the initial flow, if it has a source; else all NULL */
    DbGhostRule ghosts;
    DbTeam team;
    size_t length, subcell_length; /* of a block */

    vreal *state, *next;
    vreal *speed;           /* [block]: max |λ|, or 0 in a lane that failed or is unused */
    DbLaneSet *failed;      /* [block] */
    DbLaneSet *first_order; /* [block]: the cells that have fallen back in this step */
    size_t first_order_count;
    const vreal **averages; /* [block]: what finite volumes start from */
    vreal *step_inflow;     /* [block][field], or NULL on a periodic mesh */

    DbGalerkin galerkin;
    DbLimiter limiter;
    DbVolumes tiles;

    DbProgress progress;
    double boundary_speed, first_dt;
    long double inflow[DB_VARIABLES];
};

/* The context of the tasks of a step. */
typedef struct {
    const DbSolver *solver;
    double dt;
} DbStep;

static inline bool db_has_limiter(const DbSolver *solver) {
    return solver->settings.limiter != DB_LIMITER_NONE;
}

/* Fills `next` with the initial data, and judges it. */
DbStatus db_set_initial(DbSolver *solver, const DbFlow *flow, DbError *error);

/* Makes `next` the state, and chooses the step that follows. */
void db_accept(DbSolver *solver);

/* Records a breakdown at the first unphysical one of a cell's `points`, given those of its block.
 */
void db_break_down(DbSolver *solver, double dt, size_t cell, const DbQuadrature *points,
                   const vreal *block);

/* Marks a cell for the first-order scheme. False if that was tried, or is not wanted. */
bool db_fall_back(DbSolver *solver, size_t cell);

/* Fills one lane of a patch from `averages`, with `parts` volumes to a cell along each axis. */
void db_fill_patch(const DbSolver *solver, const DbVolumes *volumes, int parts, const int first[3],
                   int lane, DbPatch *patch);

#endif
