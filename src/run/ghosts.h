/* What a DG cell sees beyond the boundary:
 *
 *   wall         its own trace in a mirror
 *   prescribed   the ambient state
 *   far field    the ambient state where fluid enters, and elsewhere model/far_field.h
 *   outflow      its own mean along the normal. A copy of its trace would leave the waves that
 * enter to the polynomial's extrapolation, which grows without bound. */
#ifndef DROPBENCH_RUN_GHOSTS_H
#define DROPBENCH_RUN_GHOSTS_H

#include "run/run.h"

/* Sets the rule, which finite volumes follow too, and the constant ambient states. */
DbStatus db_ghosts_init(DbSolver *solver, DbError *error);

DbStatus db_ghosts_allocate(DbSolver *solver, DbError *error);
/* About what that takes. */
double db_ghosts_bytes(const DbSolver *solver);

/* Keeps what outflow ghosts need of a block's averaged terms. */
void db_ghosts_record(const DbSolver *solver, size_t block, const vreal *terms);

/* Writes the ghosts' trace into the lanes that have this side on an edge. */
void db_ghosts_fill(const DbSolver *solver, size_t block, const DbLocation *where, int side,
                    const vreal *own, vreal *trace);

#endif
