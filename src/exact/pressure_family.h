/* p̂(r, k) of pressure.h for a range of k, in double: a polynomial in ln k through tables of one k
 * each. */
#ifndef DROPBENCH_EXACT_PRESSURE_FAMILY_H
#define DROPBENCH_EXACT_PRESSURE_FAMILY_H

#include "exact/pressure_table.h"

typedef struct {
    double log_k, weight; /* a Chebyshev point, and its barycentric weight */
    DbPressureTable table;
} DbPressureMember;

typedef struct {
    int count;
    DbPressureMember *members;
} DbPressureFamily;

/* Fails unless the family is within 1e-13 of MPFR's values between its members. */
DbStatus db_pressure_family_build(double thinnest, double thickest, DbPressureFamily *family,
                                  DbError *error);

double db_pressure_family_evaluate(const DbPressureFamily *family, double r, double k);

/* Also takes a family whose build failed. */
void db_pressure_family_release(DbPressureFamily *family);

#endif
