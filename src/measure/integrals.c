#include "measure/integrals.h"

#include "measure/cell.h"

/* Conservation is judged to round-off, so the sums carry more digits than their terms. */
typedef struct {
    long double totals[DB_VARIABLES], first_moment[3], second_moment[3];
} Sums;

static void add_values(const DbSolver *solver, size_t cell, Sums *sums, DbIntegrals *integrals) {
    const DbLayout *layout = db_solver_layout(solver);
    const DbQuadrature *rule = db_cell_points(solver, cell);
    const int dim = layout->mesh.dim;
    DbState total = {0};
    for (size_t k = 0; k < db_power(rule->count, dim); k++) {
        const DbState q = db_cell_state(solver, cell, k);
        const double weight = layout->mesh.cell_volume * db_quadrature_weight(rule, dim, k);
        double v[DB_VARIABLES], xi[3], x[3];
        db_model_to_primitive(&layout->physics.model, q.of, v);
        for (int variable = 0; variable < DB_VARIABLES; variable++) {
            total.of[variable] += weight * q.of[variable];
            integrals->minimum[variable] = fmin(integrals->minimum[variable], v[variable]);
            integrals->maximum[variable] = fmax(integrals->maximum[variable], v[variable]);
        }
        integrals->surface_energy += weight * db_model_surface_energy(&layout->physics.model, q.of);
        db_quadrature_point(rule, dim, k, xi);
        db_mesh_position(&layout->mesh, cell, xi, x);
        for (int i = 0; i < 3; i++) {
            integrals->kinetic_energy += weight * 0.5 * q.of[DB_U + i] * v[DB_U + i];
            sums->first_moment[i] += (long double)weight * q.of[DB_RHO1] * x[i];
            sums->second_moment[i] += (long double)weight * q.of[DB_RHO1] * x[i] * x[i];
        }
    }
    for (int variable = 0; variable < DB_VARIABLES; variable++)
        sums->totals[variable] += total.of[variable];
}

typedef struct {
    double of[3][3]; /* ∂_j b_i at [j][i] */
} Gradient;

static void add_gradient(double weight, const Gradient *d, DbIntegrals *integrals) {
    double curl2 = 0, gradient2 = 0;
    for (int j = 0; j < 3; j++) {
        const int i = (j + 1) % 3;
        curl2 += (d->of[j][i] - d->of[i][j]) * (d->of[j][i] - d->of[i][j]);
        for (int k = 0; k < 3; k++)
            gradient2 += d->of[j][k] * d->of[j][k];
    }
    integrals->curl_l1 += weight * sqrt(curl2);
    integrals->curl_l2 += weight * curl2;
    integrals->grad_b_l1 += weight * sqrt(gradient2);
    integrals->grad_b_l2 += weight * gradient2;
}

static void add_derivatives(DbCellReader *reader, const DbRows *values, const DbRows *slopes,
                            size_t cell, DbIntegrals *integrals) {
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
                     &gradients[k], integrals);
}

DbStatus db_measure_integrals(const DbSolver *solver, DbIntegrals *integrals, DbError *error) {
    const DbLayout *layout = db_solver_layout(solver);
    DbCellReader reader;
    DbRows values, slopes;
    DB_TRY(db_reader_init(&reader, solver, layout->nodes.count, error));
    db_reader_rows(&reader, layout->nodes.count, layout->nodes.point, &values, &slopes);

    Sums sums = {0};
    *integrals = (DbIntegrals){0};
    for (int variable = 0; variable < DB_VARIABLES; variable++) {
        integrals->minimum[variable] = HUGE_VAL;
        integrals->maximum[variable] = -HUGE_VAL;
    }
    for (size_t cell = 0; cell < layout->mesh.cells; cell++) {
        add_values(solver, cell, &sums, integrals);
        add_derivatives(&reader, &values, &slopes, cell, integrals);
    }
    db_reader_free(&reader);

    for (int variable = 0; variable < DB_VARIABLES; variable++)
        integrals->totals[variable] = (double)sums.totals[variable];
    for (int i = 0; i < 3; i++) {
        const long double mean = sums.first_moment[i] / sums.totals[DB_RHO1];
        integrals->centroid[i] = (double)mean;
        integrals->spread[i] =
            sqrt(fmax(0, (double)(sums.second_moment[i] / sums.totals[DB_RHO1] - mean * mean)));
    }
    return DB_OK;
}

uint64_t db_measure_digest(const DbSolver *solver) {
    const DbLayout *layout = db_solver_layout(solver);
    uint64_t hash = 14695981039346656037U;
    for (size_t cell = 0; cell < layout->mesh.cells; cell++)
        for (size_t k = 0; k < db_power(db_cell_points(solver, cell)->count, layout->mesh.dim);
             k++) {
            const DbState q = db_cell_state(solver, cell, k);
            const unsigned char *bytes = (const unsigned char *)q.of;
            for (size_t byte = 0; byte < sizeof q.of; byte++)
                hash = (hash ^ bytes[byte]) * 1099511628211U;
        }
    return hash;
}
