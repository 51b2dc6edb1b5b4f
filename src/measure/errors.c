#include "measure/errors.h"

#include "measure/cell.h"
#include "run/sampling.h"

enum { EXTRA_POINTS = 3 };

static void add_differences(int variables, double weight, const double *ours, const double *exact,
                            DbNorms *norms) {
    for (int variable = 0; variable < variables; variable++) {
        const double difference = fabs(ours[variable] - exact[variable]);
        DbNorms *norm = &norms[variable];
        norm->l1 += weight * difference;
        norm->l2 += weight * difference * difference;
        if (difference > norm->linf)
            norm->linf = difference;
    }
}

/* While they are summed, norms have no root taken. They are [conserved or primitive][variable]. */
enum { NORMS = 2 * DB_MOST_VARIABLES };

typedef struct {
    DbSum l1[NORMS], l2[NORMS];
    double linf[NORMS];
} Totals;

static void add_norms(const DbNorms norms[NORMS], Totals *totals) {
    for (int k = 0; k < NORMS; k++) {
        db_sum_add(&totals->l1[k], norms[k].l1);
        db_sum_add(&totals->l2[k], norms[k].l2);
        totals->linf[k] = fmax(totals->linf[k], norms[k].linf);
    }
}

/* A NaN vanishes in a maximum, but not in a sum. */
static DbNorms finished_norms(const Totals *totals, int k) {
    const double l1 = (double)db_sum_value(&totals->l1[k]);
    return (DbNorms){l1, sqrt((double)db_sum_value(&totals->l2[k])),
                     isnan(l1) ? l1 : totals->linf[k]};
}

static DbStatus add_cell(DbCellReader *reader, const DbSampler *sampler, const DbQuadrature *fine,
                         const DbRows *rows, size_t cell, Totals *totals, DbError *error) {
    const DbLayout *layout = reader->layout;
    const DbModel *model = &layout->physics.model;
    const int dim = layout->mesh.dim, variables = layout->physics.variables->count;
    const bool averages = db_holds_averages(reader->solver, cell);
    const DbQuadrature *rule = averages ? &layout->subcells : fine;
    const DbState *values =
        averages ? NULL
                 : db_reader_evaluate(reader, cell, (const DbRows *const[]){rows, rows, rows});

    DbNorms norms[NORMS] = {0};
    for (size_t k = 0; k < db_power(rule->count, dim); k++) {
        const DbState q = averages ? db_cell_state(reader->solver, cell, k) : values[k];
        double xi[3], v[DB_MOST_VARIABLES], exact_q[DB_MOST_VARIABLES], exact_v[DB_MOST_VARIABLES];
        if (averages) {
            DB_TRY(db_sampler_average(sampler, cell, k, exact_q, error));
            db_model_to_primitive(model, exact_q, exact_v);
        } else {
            db_quadrature_point(rule, dim, k, xi);
            DB_TRY(db_sampler_point(sampler, cell, xi, exact_q, exact_v, error));
        }
        db_model_to_primitive(model, q.of, v);
        const double weight = layout->mesh.cell_volume * db_quadrature_weight(rule, dim, k);
        add_differences(variables, weight, q.of, exact_q, norms);
        add_differences(variables, weight, v, exact_v, norms + DB_MOST_VARIABLES);
    }
    add_norms(norms, totals);
    return DB_OK;
}

DbStatus db_measure_errors(const DbSolver *solver, const DbFlow *exact, DbErrors *errors,
                           DbError *error) {
    const DbLayout *layout = db_solver_layout(solver);
    DbSampler sampler;
    DbQuadrature fine;
    DbCellReader reader;
    DbRows rows, slopes;
    DB_TRY(db_sampler_init(&sampler, layout, exact, db_solver_progress(solver)->time,
                           "the exact solution", error));
    DB_TRY(db_quadrature_init(&fine, layout->nodes.count + EXTRA_POINTS, error));
    DB_TRY(db_reader_init(&reader, solver, fine.count, error));
    db_reader_rows(&reader, fine.count, fine.point, &rows, &slopes);

    Totals totals = {0};
    DbStatus status = DB_OK;
    for (size_t cell = 0; cell < layout->mesh.cells && status == DB_OK; cell++)
        status = add_cell(&reader, &sampler, &fine, &rows, cell, &totals, error);
    db_reader_free(&reader);

    const DbRanks *ranks = &layout->mesh.ranks;
    DB_TRY(db_ranks_agree(ranks, status, error));
    db_sums_share(ranks, totals.l1, NORMS);
    db_sums_share(ranks, totals.l2, NORMS);
    db_ranks_maximise(ranks, totals.linf, NORMS);
    for (int variable = 0; variable < DB_MOST_VARIABLES; variable++) {
        errors->conserved[variable] = finished_norms(&totals, variable);
        errors->primitive[variable] = finished_norms(&totals, DB_MOST_VARIABLES + variable);
    }
    return DB_OK;
}
