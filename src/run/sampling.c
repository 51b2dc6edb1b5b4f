#include "run/sampling.h"

DbStatus db_checked_state(const DbPhysics *physics, const double v[DB_VARIABLES],
                          double q[DB_VARIABLES], DbError *error) {
    static const int OUT_OF_PLANE[] = {DB_U + 2, DB_B + 2, DB_PSI, DB_PSI + 1};
    for (size_t k = 0; physics->dim == 2 && k < sizeof OUT_OF_PLANE / sizeof *OUT_OF_PLANE; k++)
        if (v[OUT_OF_PLANE[k]] != 0)
            return DB_FAIL(error, DB_BAD_INPUT, "%s must be zero with dim=2",
                           db_primitive_name(OUT_OF_PLANE[k]));
    db_model_to_conserved(&physics->model, v, q);
    const char *defect = db_model_defect(&physics->model, q);
    return defect ? DB_FAIL(error, DB_BAD_INPUT, "%s", defect) : DB_OK;
}

DbStatus db_sampler_init(DbSampler *sampler, const DbLayout *layout, const DbFlow *flow,
                         double time, const char *name, DbError *error) {
    *sampler = (DbSampler){.layout = layout, .flow = flow, .time = time, .name = name};
    const int degree = layout->finite_volumes ? layout->degree : 2; /* that of the limiter's WENO */
    return db_quadrature_init(&sampler->rule, degree / 2 + 3, error);
}

DbStatus db_sampler_point(const DbSampler *sampler, size_t cell, const double xi[3],
                          double q[DB_VARIABLES], double v[DB_VARIABLES], DbError *error) {
    double x[3];
    DbError reason;
    db_mesh_position(&sampler->layout->mesh, cell, xi, x);
    DbStatus status = sampler->flow->sample(sampler->flow->context, x, sampler->time, v, &reason);
    if (status != DB_OK) {
        *error = reason;
        return status;
    }
    status = db_checked_state(&sampler->layout->physics, v, q, &reason);
    if (status != DB_OK)
        return DB_FAIL(error, status, "%s at (%g, %g, %g): %.400s", sampler->name, x[0], x[1], x[2],
                       reason.message);
    return DB_OK;
}

DbStatus db_sampler_average(const DbSampler *sampler, size_t cell, size_t subcell,
                            double q[DB_VARIABLES], DbError *error) {
    const DbLayout *layout = sampler->layout;
    const int dim = layout->mesh.dim;
    double centre[3];
    db_quadrature_point(&layout->subcells, dim, subcell, centre);
    memset(q, 0, DB_VARIABLES * sizeof *q);
    for (size_t k = 0; k < db_power(sampler->rule.count, dim); k++) {
        double xi[3], conserved[DB_VARIABLES], primitive[DB_VARIABLES];
        db_quadrature_point(&sampler->rule, dim, k, xi);
        for (int axis = 0; axis < dim; axis++)
            xi[axis] = centre[axis] + (xi[axis] - 0.5) / layout->subcells.count;
        DB_TRY(db_sampler_point(sampler, cell, xi, conserved, primitive, error));
        const double weight = db_quadrature_weight(&sampler->rule, dim, k);
        for (int variable = 0; variable < DB_VARIABLES; variable++)
            q[variable] += weight * conserved[variable];
    }
    return DB_OK;
}
