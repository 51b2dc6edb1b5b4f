/* p̂(r, k) of pressure.h for one k, in double. */
#ifndef DROPBENCH_EXACT_PRESSURE_TABLE_H
#define DROPBENCH_EXACT_PRESSURE_TABLE_H

#include "exact/interpolant.h"

/* A point within this many radii of the centre is the centre. A node that belongs there lands
 * within round-off of it, where −A ln r and the direction of b would be set by that round-off. */
#define DB_CENTRE 1e-9

typedef struct {
    double k;
    double log_coefficient; /* A */
    double innermost;       /* the least z in the table */
    DbInterpolant regular;  /* p̂ + A ln r, against z = (r − 1)/k */
} DbPressureTable;

DbStatus db_pressure_table_build(double k, DbPressureTable *table, DbError *error);

/* p̂(r), and at the centre its regular part */
double db_pressure_table_evaluate(const DbPressureTable *table, double r);

void db_pressure_table_release(DbPressureTable *table);

#endif
