#include "score/levels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DIGIT_BITS = 8, BUCKETS = 1 << DIGIT_BITS };

typedef struct {
    uint64_t key;
    uint32_t row;
} Entry;

/* A stable radix sort. Returns whichever of the two arrays holds the result. */
static Entry *sorted(Entry *entries, Entry *spare, size_t count, int key_bits) {
    for (int shift = 0; shift < key_bits; shift += DIGIT_BITS) {
        size_t start[BUCKETS + 1] = {0};
        for (size_t k = 0; k < count; k++)
            start[(entries[k].key >> shift) % BUCKETS + 1]++;
        for (int bucket = 0; bucket < BUCKETS; bucket++)
            start[bucket + 1] += start[bucket];
        for (size_t k = 0; k < count; k++)
            spare[start[(entries[k].key >> shift) % BUCKETS]++] = entries[k];
        Entry *done = spare;
        spare = entries;
        entries = done;
    }
    return entries;
}

/* An integer that rises with the number. */
static uint64_t key_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* Values count as one if they differ by the rounding of a last digit. Short decimals such as 0.1
 * and 0.2 are exact, not rounded, so that allowance is at most what six digits need, and is small
 * beside the mean spacing of `across` cells. */
static void group(DbLevels *levels, const double *x, const Entry *rising, size_t rows,
                  double across) {
    const double least = x[rising[0].row], most = x[rising[rows - 1].row];
    const double size = fmax(fabs(least), fabs(most));
    const double limit = fmin(1.2e-5 * size, 0.1 * (most - least) / across);
    const double noise = fmax(fmin(2.5 * levels->rounding, limit), 1e-12 * size);
    levels->count = 0;
    for (size_t k = 0; k < rows; k++) {
        const uint32_t row = rising[k].row;
        if (k == 0 || x[row] - levels->value[levels->count - 1] > noise) {
            levels->value[levels->count] = x[row];
            levels->row[levels->count++] = row;
        }
        levels->level[row] = (uint32_t)levels->count - 1;
    }
}

/* Sorts by one more axis, which then runs slowest. */
static bool add_axis(DbSorting *sorting, const DbTable *table, int axis, Entry *entries) {
    const size_t rows = table->rows;
    const double *x = table->column[DB_ROLE_X + axis].values;
    DbLevels *levels = &sorting->along[axis];
    levels->value = malloc(rows * sizeof *levels->value);
    levels->row = malloc(rows * sizeof *levels->row);
    levels->level = calloc(rows, sizeof *levels->level);
    if (!levels->value || !levels->row || !levels->level)
        return false;
    levels->rounding = db_table_rounding(table, DB_ROLE_X + axis);
    for (size_t row = 0; row < rows; row++)
        entries[row] = (Entry){key_of(x[row]), (uint32_t)row};
    int axes = 0;
    for (int role = DB_ROLE_X; role < DB_ROLE_DX; role++)
        axes += table->column[role].values != NULL;
    group(levels, x, sorted(entries, entries + rows, rows, 64), rows,
          pow((double)rows, 1.0 / axes));

    for (size_t k = 0; k < rows; k++)
        entries[k] = (Entry){levels->level[sorting->order[k]], sorting->order[k]};
    const Entry *by_level = sorted(entries, entries + rows, rows, ilogb((double)levels->count) + 1);
    for (size_t k = 0; k < rows; k++)
        sorting->order[k] = by_level[k].row;
    return true;
}

DbStatus db_sorting_init(DbSorting *sorting, const DbTable *table, int dim, DbError *error) {
    *sorting = (DbSorting){.along = {{.count = 1}, {.count = 1}, {.count = 1}},
                           .order = calloc(table->rows, sizeof *sorting->order)};
    Entry *entries = calloc(2 * table->rows, sizeof *entries);
    bool enough = entries && sorting->order;
    for (size_t row = 0; enough && row < table->rows; row++)
        sorting->order[row] = (uint32_t)row;
    for (int axis = 0; enough && axis < dim; axis++)
        if (table->column[DB_ROLE_X + axis].values)
            enough = add_axis(sorting, table, axis, entries);
    free(entries);
    return enough ? DB_OK : DB_FAIL(error, DB_NO_MEMORY, "no memory to sort %s", table->name);
}

void db_sorting_free(DbSorting *sorting) {
    for (int axis = 0; axis < 3; axis++) {
        free(sorting->along[axis].value);
        free(sorting->along[axis].row);
        free(sorting->along[axis].level);
    }
    free(sorting->order);
}
