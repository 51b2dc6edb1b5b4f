/* Writes exact values on a mesh, as CSV or HDF5. The file appears whole or not at all, and the
 * memory needed does not grow with the mesh. */
#ifndef DROPBENCH_SCORE_EXPORT_H
#define DROPBENCH_SCORE_EXPORT_H

#include "score/reference.h"

typedef struct {
    const DbCells *cells;
    const DbReference *reference;
    bool averaged;
    int columns;
    int role[DB_ROLES];      /* of each column: a quantity, a coordinate or a size */
    const char *description; /* of the case and its parameters; HDF5 keeps it */
} DbExport;

DbStatus db_export_csv(const DbExport *export, const char *path, DbError *error);
DbStatus db_export_hdf(const DbExport *export, const char *path, DbError *error);

#endif
