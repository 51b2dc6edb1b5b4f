/* The exact values that a cell is compared with, or that are exported for it. */
#ifndef DROPBENCH_SCORE_REFERENCE_H
#define DROPBENCH_SCORE_REFERENCE_H

#include "model/model.h"
#include "scheme/basis.h"
#include "score/cells.h"

enum { DB_REFERENCE_RULES = 7 };

typedef struct {
    DbFlow flow;
    DbModel model;
    double time;
    int dim;
    DbQuadrature rule[DB_REFERENCE_RULES];
    double scale[DB_VARIABLES]; /* of each conserved variable in the domain */
} DbReference;

DbStatus db_reference_init(DbReference *reference, const DbFlow *flow, const DbModel *model,
                           const DbDomain *domain, double time, DbError *error);

/* The quantities at the cell's point, or averaged over its box. As in a finite-volume scheme, the
 * conserved variables are averaged, and the primitive ones follow from those averages. */
DbStatus db_reference_at(const DbReference *reference, const DbCell *cell, bool averaged,
                         double quantities[DB_QUANTITIES], DbError *error);

/* Fills in the quantities that are NaN, as far as they follow from the others. */
void db_quantities_complete(const DbModel *model, double quantities[DB_QUANTITIES]);

#endif
