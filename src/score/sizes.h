/* Recognising a mesh whose rows say how large their cells are, by a volume or by widths. */
#ifndef DROPBENCH_SCORE_SIZES_H
#define DROPBENCH_SCORE_SIZES_H

#include "score/cells.h"

/* Requires the sizes to be positive, and fills in the volumes if there are only widths. */
DbStatus db_sizes_complete(DbTable *table, const DbDomain *domain, DbError *error);

/* After that: requires that the cells fill the domain. */
DbStatus db_sizes_adopt(DbCells *cells, DbTable *table, DbError *error);

#endif
