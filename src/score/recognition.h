/* Finding the mesh of a table. It must cover the domain once: a norm over less would be too
 * small. */
#ifndef DROPBENCH_SCORE_RECOGNITION_H
#define DROPBENCH_SCORE_RECOGNITION_H

#include "score/cells.h"

/* What becomes of rows outside the domain */
typedef enum { DB_REFUSE_GHOSTS, DB_DROP_GHOSTS, DB_KEEP_GHOSTS } DbGhosts;

/* Requires the coordinates that the domain has, and removes those that say nothing. */
DbStatus db_cells_confine(DbTable *table, const DbDomain *domain, DbGhosts ghosts, DbError *error);

/* For a confined table. Coordinates and sizes that only rounding sets apart from those of a regular
 * mesh are given their exact values. */
DbStatus db_cells_recognise(DbCells *cells, DbTable *table, const DbDomain *domain, DbError *error);

#endif
