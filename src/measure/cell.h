/* One cell of a solver's state, in plain numbers, for measuring. */
#ifndef DROPBENCH_MEASURE_CELL_H
#define DROPBENCH_MEASURE_CELL_H

#include "solver/solver.h"

typedef struct {
    double of[DB_MOST_VARIABLES];
} DbState;

/* Holds the polynomial of one cell at a time, and room to evaluate it. */
typedef struct {
    const DbSolver *solver;
    const DbLayout *layout;
    size_t cell;
    DbState *nodes, *passes[2];
} DbCellReader;

/* `most_points` is the most that will be asked for along an axis. */
DbStatus db_reader_init(DbCellReader *reader, const DbSolver *solver, int most_points,
                        DbError *error);
void db_reader_free(DbCellReader *reader);

/* What takes the nodal values along an axis to values, or derivatives in ξ, at some points. */
typedef struct {
    int count;
    double row[DB_MAX_POINTS][DB_MAX_NODES];
} DbRows;

void db_reader_rows(const DbCellReader *reader, int count, const double *xi, DbRows *values,
                    DbRows *slopes);

/* The polynomial of a cell on the tensor product of rows[axis]. Valid until the next call. */
const DbState *db_reader_evaluate(DbCellReader *reader, size_t cell, const DbRows *const rows[3]);

/* Whether a cell is best described by averages: a finite volume, or a troubled cell. */
bool db_holds_averages(const DbSolver *solver, size_t cell);

/* The points of that best description, and its state at one of them. */
const DbQuadrature *db_cell_points(const DbSolver *solver, size_t cell);
DbState db_cell_state(const DbSolver *solver, size_t cell, size_t point);

/* ∂_j Q of the averages around a subcell, by central differences; one-sided at open boundaries and
 * at the rim of a troubled cell. */
DbState db_average_slope(const DbSolver *solver, size_t cell, size_t subcell, int axis);

#endif
