/* The faces of DG cells: their Riemann problems, and what those add to the cells on either side. */
#ifndef DROPBENCH_RUN_FACES_H
#define DROPBENCH_RUN_FACES_H

#include "run/run.h"

size_t db_faces_work(const DbSolver *solver);

/* Solves the low faces of a block along an axis, for the block and for its neighbours there. */
void db_faces_solve(const DbStep *step, size_t block, int axis, vreal *work);

/* Takes the fluctuations from both faces along an axis into the block's candidate. Those from the
 * high faces have been `posted` by the neighbours, or are found now. */
void db_faces_lift(const DbStep *step, size_t block, int axis, bool posted, vreal *work);

/* Notes that a troubled neighbour posts its border to this side of a cell. */
DbStatus db_expect_border(DbSolver *solver, size_t cell, int side, DbError *error);

/* Changes a block's candidate so that the faces in its inbox take the subcells' fluxes. */
void db_faces_amend(const DbStep *step, size_t block, const DbInbox *inbox, vreal *work);

#endif
