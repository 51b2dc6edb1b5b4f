#include "measure/integrals.h"

#include "measure/cell.h"

/* What is integrated. Vectors take three places. */
enum {
    TOTAL,
    FIRST_MOMENT = TOTAL + DB_MOST_VARIABLES,
    SECOND_MOMENT = FIRST_MOMENT + 3,
    KINETIC_ENERGY = SECOND_MOMENT + 3,
    SURFACE_ENERGY,
    CURL_L1,
    CURL_L2,
    GRAD_B_L1,
    GRAD_B_L2,
    INTEGRANDS
};

/* Adds to the cell's integrals, and widens the extremes. */
static void add_values(const DbSolver *solver, size_t cell, double *sums, DbIntegrals *integrals) {
    const DbLayout *layout = db_solver_layout(solver);
    const DbQuadrature *rule = db_cell_points(solver, cell);
    const int dim = layout->mesh.dim;
    for (size_t k = 0; k < db_power(rule->count, dim); k++) {
        const DbState q = db_cell_state(solver, cell, k);
        const double weight = layout->mesh.cell_volume * db_quadrature_weight(rule, dim, k);
        double v[DB_MOST_VARIABLES], xi[3], x[3];
        db_model_to_primitive(&layout->physics.model, q.of, v);
        for (int variable = 0; variable < layout->physics.variables->count; variable++) {
            sums[TOTAL + variable] += weight * q.of[variable];
            integrals->minimum[variable] = fmin(integrals->minimum[variable], v[variable]);
            integrals->maximum[variable] = fmax(integrals->maximum[variable], v[variable]);
        }
        sums[SURFACE_ENERGY] += weight * db_model_surface_energy(&layout->physics.model, q.of);
        db_quadrature_point(rule, dim, k, xi);
        db_mesh_position(&layout->mesh, cell, xi, x);
        for (int i = 0; i < 3; i++) {
            sums[KINETIC_ENERGY] += weight * 0.5 * q.of[DB_U + i] * v[DB_U + i];
            sums[FIRST_MOMENT + i] += weight * q.of[DB_RHO1] * x[i];
            sums[SECOND_MOMENT + i] += weight * q.of[DB_RHO1] * x[i] * x[i];
        }
    }
}

typedef struct {
    double of[3][3]; /* ∂_j b_i at [j][i] */
} Gradient;

static void add_gradient(double weight, const Gradient *d, double *sums) {
    double curl2 = 0, gradient2 = 0;
    for (int j = 0; j < 3; j++) {
        const int i = (j + 1) % 3;
        curl2 += (d->of[j][i] - d->of[i][j]) * (d->of[j][i] - d->of[i][j]);
        for (int k = 0; k < 3; k++)
            gradient2 += d->of[j][k] * d->of[j][k];
    }
    sums[CURL_L1] += weight * sqrt(curl2);
    sums[CURL_L2] += weight * curl2;
    sums[GRAD_B_L1] += weight * sqrt(gradient2);
    sums[GRAD_B_L2] += weight * gradient2;
}

static void add_derivatives(DbCellReader *reader, const DbRows *values, const DbRows *slopes,
                            size_t cell, double *sums) {
    const DbLayout *layout = reader->layout;
    Gradient gradients[DB_MAX_NODES * DB_MAX_NODES * DB_MAX_NODES];
    memset(gradients, 0, layout->node_count * sizeof *gradients);
    for (int j = 0; j < layout->mesh.dim; j++) {
        if (layout->finite_volumes) {
            const DbState slope = db_average_slope(reader->solver, cell, 0, j);
            memcpy(gradients[0].of[j], &slope.of[DB_B], sizeof gradients[0].of[j]);
            continue;
        }
        const DbRows *rows[3] = {values, values, values};
        rows[j] = slopes;
        const DbState *d = db_reader_evaluate(reader, cell, rows);
        for (size_t k = 0; k < layout->node_count; k++)
            for (int i = 0; i < 3; i++)
                gradients[k].of[j][i] = d[k].of[DB_B + i] / layout->mesh.cell_size[j];
    }
    for (size_t k = 0; k < layout->node_count; k++)
        add_gradient(layout->mesh.cell_volume *
                         db_quadrature_weight(&layout->nodes, layout->mesh.dim, k),
                     &gradients[k], sums);
}

static void share_extremes(const DbRanks *ranks, DbIntegrals *integrals) {
    double negated[DB_MOST_VARIABLES];
    for (int variable = 0; variable < DB_MOST_VARIABLES; variable++)
        negated[variable] = -integrals->minimum[variable];
    db_ranks_maximise(ranks, negated, DB_MOST_VARIABLES);
    db_ranks_maximise(ranks, integrals->maximum, DB_MOST_VARIABLES);
    for (int variable = 0; variable < DB_MOST_VARIABLES;
         variable++) { /* adding 0 makes −0 into 0 */
        integrals->minimum[variable] = -negated[variable] + 0;
        integrals->maximum[variable] += 0;
    }
}

static void round_sums(const DbSum sums[INTEGRANDS], DbIntegrals *integrals) {
    for (int variable = 0; variable < DB_MOST_VARIABLES; variable++)
        integrals->totals[variable] = (double)db_sum_value(&sums[TOTAL + variable]);
    const long double mass = db_sum_value(&sums[TOTAL + DB_RHO1]);
    for (int i = 0; i < 3; i++) {
        const long double mean = db_sum_value(&sums[FIRST_MOMENT + i]) / mass;
        const long double mean_square = db_sum_value(&sums[SECOND_MOMENT + i]) / mass;
        integrals->centroid[i] = (double)mean;
        integrals->spread[i] = sqrt(fmax(0, (double)(mean_square - mean * mean)));
    }
    integrals->kinetic_energy = (double)db_sum_value(&sums[KINETIC_ENERGY]);
    integrals->surface_energy = (double)db_sum_value(&sums[SURFACE_ENERGY]);
    integrals->curl_l1 = (double)db_sum_value(&sums[CURL_L1]);
    integrals->curl_l2 = (double)db_sum_value(&sums[CURL_L2]);
    integrals->grad_b_l1 = (double)db_sum_value(&sums[GRAD_B_L1]);
    integrals->grad_b_l2 = (double)db_sum_value(&sums[GRAD_B_L2]);
}

DbStatus db_measure_integrals(const DbSolver *solver, DbIntegrals *integrals, DbError *error) {
    const DbLayout *layout = db_solver_layout(solver);
    DbCellReader reader;
    DbRows values, slopes;
    DB_TRY(db_reader_init(&reader, solver, layout->nodes.count, error));
    db_reader_rows(&reader, layout->nodes.count, layout->nodes.point, &values, &slopes);

    DbSum sums[INTEGRANDS] = {0}, inflow[DB_BALANCED];
    *integrals = (DbIntegrals){0};
    for (int variable = 0; variable < DB_MOST_VARIABLES; variable++) {
        integrals->minimum[variable] = HUGE_VAL;
        integrals->maximum[variable] = -HUGE_VAL;
    }
    for (size_t cell = 0; cell < layout->mesh.cells; cell++) {
        double in_cell[INTEGRANDS] = {0};
        add_values(solver, cell, in_cell, integrals);
        add_derivatives(&reader, &values, &slopes, cell, in_cell);
        for (int k = 0; k < INTEGRANDS; k++)
            db_sum_add(&sums[k], in_cell[k]);
    }
    db_reader_free(&reader);

    share_extremes(&layout->mesh.ranks, integrals);
    db_sums_share(&layout->mesh.ranks, sums, INTEGRANDS);
    round_sums(sums, integrals);
    db_solver_inflow(solver, inflow);
    for (int variable = 0; variable < DB_BALANCED; variable++)
        integrals->inflow[variable] = (double)db_sum_value(&inflow[variable]);
    return DB_OK;
}
