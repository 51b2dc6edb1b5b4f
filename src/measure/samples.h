/* The state at a point: the polynomial's value, or the average of the volume around it. */
#ifndef DROPBENCH_MEASURE_SAMPLES_H
#define DROPBENCH_MEASURE_SAMPLES_H

#include "measure/cell.h"

/* The quantities of a sample: the primitive variables, the conserved ones, and then these. */
enum {
    DB_SAMPLE_CONSERVED = DB_MOST_VARIABLES,
    DB_SAMPLE_DENSITY = 2 * DB_MOST_VARIABLES,
    DB_SAMPLE_SPEED,
    DB_SAMPLE_SURFACE_ENERGY,   /* σ|b| */
    DB_SAMPLE_DENSITY_GRADIENT, /* |∇ρ| */
    DB_SAMPLE_TROUBLED,         /* 0 or 1 */
    DB_SAMPLE_QUANTITIES
};

const char *db_sample_name(const DbVariables *fields, int quantity);

/* The quantity of that name, or −1. */
int db_sample_find(const DbVariables *fields, const char *name);

typedef struct {
    int count, of[DB_SAMPLE_QUANTITIES];
} DbQuantities;

/* From points [point][3] to values [quantity][point]. A point outside the domain is wrapped along
 * periodic axes, and otherwise an error. The reader needs room for one point; it is fastest if
 * successive points share a cell. */
DbStatus db_measure_samples(DbCellReader *reader, const DbQuantities *wanted, size_t count,
                            const double *points, double *values, DbError *error);

#endif
