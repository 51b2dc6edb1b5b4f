/* Recognising a uniform mesh by its points. */
#ifndef DROPBENCH_SCORE_LATTICE_H
#define DROPBENCH_SCORE_LATTICE_H

#include "score/cells.h"
#include "score/levels.h"

/* Sets the rulers, or says why the points lie on no uniform mesh. */
DbStatus db_lattice_fit(DbCells *cells, const DbSorting *sorting, DbError *error);

/* After a fit: requires that no point is missing. */
DbStatus db_lattice_adopt(DbCells *cells, DbTable *table, const DbSorting *sorting, DbError *error);

#endif
