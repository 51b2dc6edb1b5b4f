#include "score/reference.h"

#include <math.h>
#include <string.h>

/* An average is taken with Gauss rules of more and more points, until two agree to this share of
 * each variable's scale. The second is then better by far. */
static const double AGREEMENT = 1e-9;
static const int POINTS[DB_REFERENCE_RULES] = {2, 3, 4, 6, 9, 14, 20};

/* By dimension. Lines can afford to look closely for a jump, and boxes cannot. */
static const int FIRST_RULE[] = {4, 0, 0}, LAST_RULE[] = {6, 6, 4};

static DbStatus sample(const DbReference *reference, const double x[3], double v[DB_VARIABLES],
                       double q[DB_VARIABLES], DbError *error) {
    double all[DB_MOST_VARIABLES]; /* a scripted model's flow has more */
    DB_TRY(reference->flow.sample(reference->flow.context, x, reference->time, all, error));
    memcpy(v, all, DB_VARIABLES * sizeof *v);
    db_model_to_conserved(&reference->model, v, q);
    return DB_OK;
}

DbStatus db_reference_init(DbReference *reference, const DbFlow *flow, const DbModel *model,
                           const DbDomain *domain, double time, DbError *error) {
    *reference = (DbReference){.flow = *flow, .model = *model, .time = time, .dim = domain->dim};
    for (int k = 0; k < DB_REFERENCE_RULES; k++)
        DB_TRY(db_quadrature_init(&reference->rule[k], POINTS[k], error));
    const DbCells probes = db_cells_uniform(domain, db_cube(domain->dim, 12));
    for (size_t k = 0; k < probes.count; k++) {
        const DbCell probe = db_cells_at(&probes, k);
        double v[DB_VARIABLES], q[DB_VARIABLES];
        DB_TRY(sample(reference, probe.x, v, q, error));
        for (int i = 0; i < DB_VARIABLES; i++)
            reference->scale[i] = fmax(reference->scale[i], fabs(q[i]));
    }
    return DB_OK;
}

static DbStatus average_by(const DbReference *reference, const DbQuadrature *rule,
                           const DbCell *cell, double mean[DB_VARIABLES], DbError *error) {
    const DbBox points = db_cube(reference->dim, rule->count);
    memset(mean, 0, DB_VARIABLES * sizeof *mean);
    DB_EACH_POINT(at, points) {
        double x[3] = {0}, weight = 1, v[DB_VARIABLES], q[DB_VARIABLES];
        for (int axis = 0; axis < reference->dim; axis++) {
            x[axis] = cell->x[axis] + (rule->point[at[axis]] - 0.5) * cell->width[axis];
            weight *= rule->weight[at[axis]];
        }
        DB_TRY(sample(reference, x, v, q, error));
        for (int i = 0; i < DB_VARIABLES; i++)
            mean[i] += weight * q[i];
    }
    return DB_OK;
}

static DbStatus average(const DbReference *reference, const DbCell *cell, double q[DB_VARIABLES],
                        DbError *error) {
    int k = FIRST_RULE[reference->dim - 1];
    DB_TRY(average_by(reference, &reference->rule[k], cell, q, error));
    for (bool agreed = false; !agreed && k < LAST_RULE[reference->dim - 1];) {
        double before[DB_VARIABLES];
        memcpy(before, q, sizeof before);
        DB_TRY(average_by(reference, &reference->rule[++k], cell, q, error));
        agreed = true;
        for (int i = 0; i < DB_VARIABLES; i++)
            agreed &= fabs(q[i] - before[i]) <= AGREEMENT * fmax(reference->scale[i], fabs(q[i]));
    }
    return DB_OK;
}

DbStatus db_reference_at(const DbReference *reference, const DbCell *cell, bool averaged,
                         double quantities[DB_QUANTITIES], DbError *error) {
    double q[DB_VARIABLES];
    if (averaged) {
        DB_TRY(average(reference, cell, q, error));
        db_model_to_primitive(&reference->model, q, quantities);
    } else {
        DB_TRY(sample(reference, cell->x, quantities, q, error));
    }
    memcpy(quantities + DB_CONSERVED, q, DB_ALPHA * sizeof *q);
    quantities[DB_MIXTURE_DENSITY] = q[DB_RHO1] + q[DB_RHO2];
    return DB_OK;
}

static void fill_gaps(double *known, const double *found) {
    for (int i = 0; i < DB_ALPHA; i++)
        known[i] = isnan(known[i]) ? found[i] : known[i];
}

/* NaN spreads through the model's conversions to just what depends on it. Going there and back
 * serves mixed sets too, such as the partial densities with the velocity and the pressure. */
void db_quantities_complete(const DbModel *model, double quantities[DB_QUANTITIES]) {
    double *v = quantities, *conserved = quantities + DB_CONSERVED;
    for (int pass = 0; pass < 2; pass++) {
        double q[DB_VARIABLES], found[DB_VARIABLES];
        memcpy(q, v, sizeof q);
        memcpy(q, conserved, DB_ALPHA * sizeof *q);
        db_model_to_primitive(model, q, found);
        fill_gaps(v, found);
        db_model_to_conserved(model, v, found);
        fill_gaps(conserved, found);
    }
}
