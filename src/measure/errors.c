#include "measure/errors.h"

#include "measure/cell.h"
#include "solver/sampling.h"

enum { EXTRA_POINTS = 3 };

static void add_differences(double weight, const double *ours, const double *exact,
                            DbNorms *norms) {
    for (int variable = 0; variable < DB_VARIABLES; variable++) {
        const double difference = fabs(ours[variable] - exact[variable]);
        DbNorms *norm = &norms[variable];
        norm->l1 += weight * difference;
        norm->l2 += weight * difference * difference;
        if (difference > norm->linf || isnan(difference)) /* a NaN must stay */
            norm->linf = difference;
    }
}

static DbStatus add_cell(DbCellReader *reader, const DbSampler *sampler, const DbQuadrature *fine,
                         const DbRows *rows, size_t cell, DbErrors *errors, DbError *error) {
    const DbLayout *layout = reader->layout;
    const DbModel *model = &layout->physics.model;
    const int dim = layout->mesh.dim;
    const bool averages = db_holds_averages(reader->solver, cell);
    const DbQuadrature *rule = averages ? &layout->subcells : fine;
    const DbState *values =
        averages ? NULL
                 : db_reader_evaluate(reader, cell, (const DbRows *const[]){rows, rows, rows});

    for (size_t k = 0; k < db_power(rule->count, dim); k++) {
        const DbState q = averages ? db_cell_state(reader->solver, cell, k) : values[k];
        double xi[3], v[DB_VARIABLES], exact_q[DB_VARIABLES], exact_v[DB_VARIABLES];
        if (averages) {
            DB_TRY(db_sampler_average(sampler, cell, k, exact_q, error));
            db_model_to_primitive(model, exact_q, exact_v);
        } else {
            db_quadrature_point(rule, dim, k, xi);
            DB_TRY(db_sampler_point(sampler, cell, xi, exact_q, exact_v, error));
        }
        db_model_to_primitive(model, q.of, v);
        const double weight = layout->mesh.cell_volume * db_quadrature_weight(rule, dim, k);
        add_differences(weight, q.of, exact_q, errors->conserved);
        add_differences(weight, v, exact_v, errors->primitive);
    }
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

    *errors = (DbErrors){0};
    DbStatus status = DB_OK;
    for (size_t cell = 0; cell < layout->mesh.cells && status == DB_OK; cell++)
        status = add_cell(&reader, &sampler, &fine, &rows, cell, errors, error);
    for (int variable = 0; variable < DB_VARIABLES; variable++) {
        errors->conserved[variable].l2 = sqrt(errors->conserved[variable].l2);
        errors->primitive[variable].l2 = sqrt(errors->primitive[variable].l2);
    }
    db_reader_free(&reader);
    return status;
}
