#include "score/picture.h"

#include <math.h>

/* The centre is moved a little, so that a face through it belongs to one of its cells. */
bool db_cell_is_central(const DbDomain *domain, const DbCell *cell, int axis) {
    bool central = true;
    for (; axis < domain->dim; axis++) {
        const double share = 0.5 + 1e-8;
        const double centre = (1 - share) * domain->lower[axis] + share * domain->upper[axis];
        central = central && fabs(centre - cell->x[axis]) <= cell->width[axis] / 2;
    }
    return central;
}

static int pixel_at(const DbDomain *domain, int axis, double x, int count) {
    const double share = (x - domain->lower[axis]) / (domain->upper[axis] - domain->lower[axis]);
    return (int)fmax(0, fmin(floor(share * count), count - 1));
}

/* Each cell paints the pixels within `reach` of its widths: all of them, or only the empty ones. */
static void paint(const DbCells *cells, const double *errors, double reach, bool only_empty,
                  const int side[2], double *pixels) {
    const DbDomain *domain = &cells->domain;
    for (size_t row = 0; row < cells->count; row++) {
        DbCell cell = db_cells_at(cells, row);
        cell.width[2] *= only_empty ? 2 * reach : 1;
        if (!db_cell_is_central(domain, &cell, 2))
            continue;
        int first[2], last[2];
        for (int axis = 0; axis < 2; axis++) {
            const double half = reach * cell.width[axis];
            first[axis] = pixel_at(domain, axis, cell.x[axis] - half, side[axis]);
            last[axis] = pixel_at(domain, axis, cell.x[axis] + half, side[axis]);
        }
        for (int j = first[1]; j <= last[1]; j++)
            for (int i = first[0]; i <= last[0]; i++) {
                double *pixel = &pixels[j * side[0] + i];
                if (isnan(*pixel) || (!only_empty && fabs(errors[row]) > fabs(*pixel)))
                    *pixel = errors[row];
            }
    }
}

void db_paint_errors(const DbCells *cells, const double *errors, int nx, int ny, double *pixels) {
    const int side[2] = {nx, ny};
    for (int k = 0; k < nx * ny; k++)
        pixels[k] = NAN;
    paint(cells, errors, 0.499, false, side, pixels);
    /* The cubes that stand for unstructured cells leave gaps, which their neighbours fill. */
    for (int reach = 1; reach <= 2 && cells->kind == DB_UNSTRUCTURED; reach++)
        paint(cells, errors, reach, true, side, pixels);
}
