/* A scripted model's kernels for one dimension, as a shared object. Its source includes
 * kernels/table.h without defining KERNELS, and so exports `db_module`. */
#ifndef DROPBENCH_SCHEME_MODULE_H
#define DROPBENCH_SCHEME_MODULE_H

#include "scheme/kernels.h"

/* What a module and the program must agree on before anything else of it is read. */
typedef struct {
    uint32_t lanes, sizes[3];
} DbModuleForm;

#define DB_MODULE_FORM                                                                             \
    {                                                                                              \
        .lanes = DB_LANES, .sizes = { sizeof(DbModel), sizeof(DbExtension), sizeof(DbKernels) }    \
    }

typedef struct DbModule {
    DbModuleForm form;
    int dim;
    bool cleaning; /* of the base */
    DbKernels (*kernels)(bool symmetric);
} DbModule;

#endif
