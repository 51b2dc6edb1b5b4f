/* A table in an HDF5 file: a snapshot, an export, or any file with a dataset for each column at
 * its root. As with text, the caller sees the names first, and then chooses. */
#ifndef DROPBENCH_SCORE_STORED_H
#define DROPBENCH_SCORE_STORED_H

#include "io/vtkhdf.h"
#include "score/table.h"

enum { DB_MOST_DATASETS = 256, DB_NAME_SIZE = 64 };

typedef struct {
    hid_t file, group;
    const char *name;
    int count;
    char names[DB_MOST_DATASETS][DB_NAME_SIZE];
    double time;     /* NaN if the file does not say */
    char values[16]; /* "points", "averages", or empty if it does not say */
    /* A snapshot's first columns, its coordinates, come from its lattice. Elsewhere dim is 0. */
    DbLattice lattice;
    DbBox cells;
} DbStored;

/* Must be closed whatever this returns. `name` is for messages. */
DbStatus db_stored_open(DbStored *stored, const char *path, const char *name, DbError *error);
DbStatus db_stored_read(const DbStored *stored, const DbSources *sources, DbTable *table,
                        DbError *error);
void db_stored_close(DbStored *stored);

#endif
