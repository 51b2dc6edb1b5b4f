#include "score/table.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const char *db_role_name(int role) {
    static const char *const OTHERS[DB_ROLES - DB_MIXTURE_DENSITY] = {
        "rho", "x", "y", "z", "dx", "dy", "dz", "volume", "troubled", "time", "kinetic_energy"};
    return role < DB_CONSERVED         ? db_primitive_name(role)
           : role < DB_MIXTURE_DENSITY ? db_conserved_name(role - DB_CONSERVED)
                                       : OTHERS[role - DB_MIXTURE_DENSITY];
}

DbStatus db_table_reserve(DbTable *table, const DbSources *sources, size_t rows, DbError *error) {
    uint32_t *lines = realloc(table->lines, rows * sizeof *lines);
    bool enough = lines != NULL;
    table->lines = enough ? lines : table->lines;
    for (int role = 0; role < DB_ROLES && enough; role++) {
        if (sources->of[role] < 0)
            continue;
        double *values = realloc(table->column[role].values, rows * sizeof *values);
        enough = values != NULL;
        table->column[role].values = enough ? values : table->column[role].values;
    }
    return enough ? DB_OK : DB_FAIL(error, DB_NO_MEMORY, "no memory to read %s", table->name);
}

void db_table_free(DbTable *table) {
    free(table->lines);
    for (int role = 0; role < DB_ROLES; role++)
        free(table->column[role].values);
    *table = (DbTable){0};
}

void db_table_move_row(DbTable *table, size_t from, size_t to) {
    table->lines[to] = table->lines[from];
    for (int role = 0; role < DB_ROLES; role++)
        if (table->column[role].values)
            table->column[role].values[to] = table->column[role].values[from];
}

double db_table_rounding(const DbTable *table, int role) {
    const DbColumn *column = &table->column[role];
    double largest = 0;
    bool all_single = true;
    for (size_t row = 0; row < table->rows; row++) {
        const double size = fabs(column->values[row]);
        largest = fmax(largest, size);
        all_single = all_single && size <= FLT_MAX && size == (float)size;
    }
    if (largest == 0)
        return 0;
    const double last_place = pow(10, floor(log10(largest)) + 1 - column->digits);
    /* Nine digits print any float32. A few units in its last place allow for some arithmetic. */
    const bool single = all_single || column->digits <= FLT_DECIMAL_DIG;
    return last_place / 2 + 4 * (single ? FLT_EPSILON : DBL_EPSILON) * largest;
}

DbPlace db_table_place(const DbTable *table, size_t row) {
    DbPlace place;
    (void)snprintf(place.text, sizeof place.text, "%s%s%u", table->name,
                   table->has_lines ? ":" : ", row ", table->lines[row]);
    return place;
}
