/* The mesh that the rows of a table stand for. */
#ifndef DROPBENCH_SCORE_CELLS_H
#define DROPBENCH_SCORE_CELLS_H

#include "base/box.h"
#include "score/table.h"

typedef struct {
    int dim;
    double lower[3], upper[3];
    bool periodic[3];
    bool flat[3]; /* the case's own mesh has one cell along the axis: nothing varies on it */
} DbDomain;

double db_domain_volume(const DbDomain *domain);

typedef enum {
    DB_UNIFORM,     /* the centres or the nodes of equal cells */
    DB_BOXES,       /* cells of known widths, as in adaptive and stretched meshes */
    DB_UNSTRUCTURED /* cells of which only the volume is known */
} DbMeshKind;

/* A uniform mesh along one axis */
typedef struct {
    int cells;
    enum { DB_CENTRES, DB_NODES, DB_PERIODIC_NODES } points; /* the last lack one end */
} DbRuler;

typedef struct {
    DbDomain domain;
    DbMeshKind kind;
    size_t count;
    DbRuler ruler[3];     /* if uniform */
    const DbTable *table; /* NULL for the centres of a uniform mesh, x running fastest */
    bool vague;           /* the volumes have too few digits for their sum to show a missing cell */
} DbCells;

typedef struct {
    double x[3], width[3], volume; /* an unstructured cell has the widths of a cube */
} DbCell;

DbCell db_cells_at(const DbCells *cells, size_t row);

DbCells db_cells_uniform(const DbDomain *domain, DbBox box);

/* Whether each row is the centre of a known box, over which an average can be taken. */
bool db_cells_are_boxes(const DbCells *cells);

/* "(0.5, 1.5)" */
DbPlace db_point_text(const double x[3], int dim);

#endif
