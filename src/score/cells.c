#include "score/cells.h"

#include <math.h>
#include <stdio.h>

double db_domain_volume(const DbDomain *domain) {
    double volume = 1;
    for (int axis = 0; axis < domain->dim; axis++)
        volume *= domain->upper[axis] - domain->lower[axis];
    return volume;
}

DbPlace db_point_text(const double x[3], int dim) {
    DbPlace place;
    int length = 0;
    for (int axis = 0; axis < dim; axis++)
        length += snprintf(place.text + length, sizeof place.text - (size_t)length, "%s%.9g%s",
                           axis == 0 ? "(" : "", x[axis], axis == dim - 1 ? ")" : ", ");
    return place;
}

DbCells db_cells_uniform(const DbDomain *domain, DbBox box) {
    DbCells cells = {.domain = *domain, .kind = DB_UNIFORM, .count = db_box_count(box)};
    for (int axis = 0; axis < 3; axis++)
        cells.ruler[axis] = (DbRuler){box.extent[axis], DB_CENTRES};
    return cells;
}

DbCell db_cells_at(const DbCells *cells, size_t row) {
    const DbDomain *domain = &cells->domain;
    const DbColumn *column = cells->table ? cells->table->column : NULL;
    const bool uniform = cells->kind == DB_UNIFORM;
    const double *volume = column && !uniform ? column[DB_ROLE_VOLUME].values : NULL;
    DbCell cell = {.volume = volume ? volume[row] : 1};
    size_t rest = row;
    for (int axis = 0; axis < domain->dim; axis++) {
        const DbRuler *ruler = &cells->ruler[axis];
        const double lower = domain->lower[axis], upper = domain->upper[axis];
        const double *x = column ? column[DB_ROLE_X + axis].values : NULL;
        double share = 0.5;
        if (!column) {
            share = ((double)(rest % (size_t)ruler->cells) + 0.5) / ruler->cells;
            rest /= (size_t)ruler->cells;
        }
        cell.x[axis] = x ? x[row] : (1 - share) * lower + share * upper;
        if (uniform) {
            const double h = cell.width[axis] = (upper - lower) / ruler->cells;
            /* The trapezoidal rule gives the nodes at the ends half a cell. */
            const bool end = fmin(cell.x[axis] - lower, upper - cell.x[axis]) < h / 2;
            cell.volume *= ruler->points == DB_NODES && end ? h / 2 : h;
        } else if (cells->kind == DB_BOXES) {
            const double *dx = x ? column[DB_ROLE_DX + axis].values : NULL;
            cell.width[axis] = dx ? dx[row] : upper - lower;
        } else {
            cell.width[axis] = pow(cell.volume, 1.0 / domain->dim);
        }
    }
    return cell;
}

bool db_cells_are_boxes(const DbCells *cells) {
    bool centres = true;
    for (int axis = 0; axis < cells->domain.dim; axis++)
        centres = centres && cells->ruler[axis].points == DB_CENTRES;
    return cells->kind == DB_BOXES || (cells->kind == DB_UNIFORM && centres);
}
