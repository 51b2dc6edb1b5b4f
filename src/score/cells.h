/* The mesh that the rows of a table stand for. It must cover the domain once: a norm over less
 * would be too small. */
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

/* What becomes of rows outside the domain */
typedef enum { DB_REFUSE_GHOSTS, DB_DROP_GHOSTS, DB_KEEP_GHOSTS } DbGhosts;

/* Requires the coordinates that the domain has, and removes those that say nothing. */
DbStatus db_cells_confine(DbTable *table, const DbDomain *domain, DbGhosts ghosts, DbError *error);

/* For a confined table. Coordinates and sizes that only rounding sets apart from those of a regular
 * mesh are given their exact values. */
DbStatus db_cells_recognise(DbCells *cells, DbTable *table, const DbDomain *domain, DbError *error);

/* Whether each row is the centre of a known box, over which an average can be taken. */
bool db_cells_are_boxes(const DbCells *cells);

#endif
