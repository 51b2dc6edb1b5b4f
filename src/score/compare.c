#include "score/compare.h"

#include "base/sum.h"

#include <math.h>

enum { SAMPLE_ROWS = 4096 };

void db_row_quantities(const DbTable *table, const DbReference *reference, size_t row,
                       double quantities[DB_QUANTITIES]) {
    for (int i = 0; i < DB_QUANTITIES; i++)
        quantities[i] = table->column[i].values ? table->column[i].values[row] : NAN;
    /* For deriving others, components across the flow's dimensions are zero unless given, and so
     * is a b that carries no energy. */
    double state[DB_QUANTITIES];
    bool assumed[DB_QUANTITIES] = {false};
    for (int axis = 0; axis < 3; axis++) {
        const int u = DB_U + axis, b = DB_B + axis;
        assumed[u] = assumed[DB_CONSERVED + u] =
            axis >= reference->dim && isnan(quantities[u]) && isnan(quantities[DB_CONSERVED + u]);
        assumed[b] =
            isnan(quantities[b]) && (axis >= reference->dim || reference->model.sigma == 0);
    }
    for (int i = 0; i < DB_QUANTITIES; i++)
        state[i] = assumed[i] ? 0 : quantities[i];
    db_quantities_complete(&reference->model, state);
    for (int i = 0; i < DB_QUANTITIES; i++)
        quantities[i] = assumed[i] ? NAN : state[i];
}

/* Sums over the sampled rows. The exact values count from the first, so that they keep digits. */
typedef struct {
    double volume, origin, mean, square;
} Moments;

static void add_sample(DbScore *score, Moments *moments, double volume, double value, double exact,
                       double swapped) {
    moments->origin = moments->volume == 0 ? exact : moments->origin;
    moments->volume += volume;
    moments->mean += volume * (exact - moments->origin);
    moments->square += volume * pow(exact - moments->origin, 2);
    score->error += volume * pow(value - exact, 2);
    score->swapped += volume * pow(value - swapped, 2);
}

/* The sums for L1 and L2 are exact, and so do not depend on the order of the rows. */
static void add_row(DbScore *score, DbSum sums[2], size_t row, double volume, double value,
                    double exact) {
    const double difference = fabs(value - exact);
    score->known = score->known && isfinite(difference);
    if (!score->known)
        return;
    db_sum_add(&sums[0], volume * difference);
    db_sum_add(&sums[1], volume * difference * difference);
    score->largest = fmax(score->largest, fabs(exact));
    if (difference > score->norms.linf) {
        score->norms.linf = difference;
        score->worst = row;
    }
}

/* Multiples of the golden ratio spread evenly, and fall in step with no mesh. */
static bool is_sampled(size_t row, size_t rows) {
    return fmod((double)row * 0.6180339887498949, 1) * (double)rows < SAMPLE_ROWS;
}

DbStatus db_compare(const DbComparison *comparison, DbScore scores[DB_QUANTITIES], DbError *error) {
    const DbCells *cells = comparison->cells;
    const DbReference *reference = comparison->reference;
    const double *troubled = cells->table->column[DB_ROLE_TROUBLED].values;
    Moments moments[DB_QUANTITIES] = {0};
    DbSum sums[DB_QUANTITIES][2] = {0};
    for (int i = 0; i < DB_QUANTITIES; i++)
        scores[i] = (DbScore){.known = true};

    for (size_t row = 0; row < cells->count; row++) {
        const DbCell cell = db_cells_at(cells, row);
        const bool averaged = comparison->averaged || (troubled && troubled[row] != 0);
        const bool sampled = is_sampled(row, cells->count);
        double value[DB_QUANTITIES], exact[DB_QUANTITIES], swapped[DB_QUANTITIES];
        db_row_quantities(cells->table, reference, row, value);
        DB_TRY(db_reference_at(reference, &cell, averaged, exact, error));
        const bool swapping = sampled && db_cells_are_boxes(cells);
        if (swapping)
            DB_TRY(db_reference_at(reference, &cell, !averaged, swapped, error));
        for (int i = 0; i < DB_QUANTITIES; i++) {
            add_row(&scores[i], sums[i], row, cell.volume, value[i], exact[i]);
            if (sampled)
                add_sample(&scores[i], &moments[i], cell.volume, value[i], exact[i],
                           swapping ? swapped[i] : NAN);
        }
        if (comparison->errors)
            comparison->errors[row] = value[comparison->shown] - exact[comparison->shown];
    }
    for (int i = 0; i < DB_QUANTITIES; i++) {
        const Moments *m = &moments[i];
        scores[i].norms.l1 = (double)db_sum_value(&sums[i][0]);
        scores[i].norms.l2 = sqrt((double)db_sum_value(&sums[i][1]));
        scores[i].error = sqrt(scores[i].error);
        scores[i].swapped = sqrt(scores[i].swapped);
        scores[i].contrast = sqrt(fmax(0, m->square - m->mean * m->mean / m->volume));
    }
    return DB_OK;
}
