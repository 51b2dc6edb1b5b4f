/* Errors on any mesh, as they lie in a plane or on a line through the centre of the domain. */
#ifndef DROPBENCH_SCORE_PICTURE_H
#define DROPBENCH_SCORE_PICTURE_H

#include "score/cells.h"

/* Paints errors on nx × ny pixels, x running fastest, in the xy plane through the centre of the
 * domain. A pixel gets the largest error of the cells that touch it, and NaN if none does. */
void db_paint_errors(const DbCells *cells, const double *errors, int nx, int ny, double *pixels);

/* Whether the centre of the domain lies within a cell's extent along the axes from `axis` on. */
bool db_cell_is_central(const DbDomain *domain, const DbCell *cell, int axis);

#endif
