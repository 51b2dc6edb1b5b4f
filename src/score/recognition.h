/* The two ways in which db_cells_recognise finds a mesh. */
#ifndef DROPBENCH_SCORE_RECOGNITION_H
#define DROPBENCH_SCORE_RECOGNITION_H

#include "score/cells.h"
#include "score/levels.h"

/* From the points alone. The first sets the rulers, or says why the points lie on no uniform mesh;
 * the second requires that none is missing. */
DbStatus db_lattice_fit(DbCells *cells, const DbSorting *sorting, DbError *error);
DbStatus db_lattice_adopt(DbCells *cells, DbTable *table, const DbSorting *sorting, DbError *error);

/* From a volume, or widths, in each row. The first requires them to be positive, and fills in the
 * volumes if there are only widths. */
DbStatus db_sizes_complete(DbTable *table, const DbDomain *domain, DbError *error);
DbStatus db_sizes_adopt(DbCells *cells, DbTable *table, DbError *error);

/* "(0.5, 1.5)" */
DbPlace db_point_text(const double x[3], int dim);

#endif
