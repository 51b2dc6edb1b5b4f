#include "run/sampling.h"

DbStatus db_checked_state(const DbPhysics *physics, const double v[DB_MOST_VARIABLES],
                          double q[DB_MOST_VARIABLES], DbError *error) {
    const DbVariables *fields = physics->variables;
    for (int variable = 0; variable < fields->count; variable++)
        if (!db_variable_exists(&fields->of[variable], physics->dim) && v[variable] != 0)
            return DB_FAIL(error, DB_BAD_INPUT, "%s must be zero with dim=2",
                           fields->of[variable].primitive);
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

static DbStatus sample_at(const DbSampler *sampler, const double x[3], double q[DB_MOST_VARIABLES],
                          double v[DB_MOST_VARIABLES], DbError *error) {
    DbError reason;
    memset(v, 0, DB_MOST_VARIABLES * sizeof *v);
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

DbStatus db_sampler_point(const DbSampler *sampler, size_t cell, const double xi[3],
                          double q[DB_MOST_VARIABLES], double v[DB_MOST_VARIABLES],
                          DbError *error) {
    double x[3];
    db_mesh_position(&sampler->layout->mesh, cell, xi, x);
    return sample_at(sampler, x, q, v, error);
}

/* Point k of a rule along an axis, in part `index` of the whole mesh, whose cells have `parts`
 * each. It is measured from the middle, by a distance so rounded that it can be added on either
 * side. */
static double symmetric_coordinate(const DbMesh *mesh, int axis, int parts, int index,
                                   const DbQuadrature *rule, int k) {
    const double middle = mesh->lower[axis] / 2 + mesh->upper[axis] / 2;
    const double within = (rule->point[k] - rule->point[rule->count - 1 - k]) / 2;
    const double offset = index - ((double)mesh->box.extent[axis] * parts - 1) / 2 + within;
    const double distance = fabs(offset * (mesh->cell_size[axis] / parts));
    return middle + copysign((fabs(middle) + distance) - fabs(middle), offset);
}

DbStatus db_sampler_node(const DbSampler *sampler, size_t cell, size_t node,
                         double q[DB_MOST_VARIABLES], DbError *error) {
    const DbLayout *layout = sampler->layout;
    const DbMesh *mesh = &layout->mesh;
    double point[3] = {0}, v[DB_MOST_VARIABLES];
    if (!layout->physics.symmetric) {
        db_quadrature_point(&layout->nodes, mesh->dim, node, point);
        return db_sampler_point(sampler, cell, point, q, v, error);
    }
    int at[3], k[3];
    db_mesh_point(mesh, cell, at);
    db_box_point(db_cube(mesh->dim, layout->nodes.count), node, k);
    for (int axis = 0; axis < 3 && axis < mesh->dim; axis++)
        point[axis] = symmetric_coordinate(mesh, axis, 1, at[axis], &layout->nodes, k[axis]);
    return sample_at(sampler, point, q, v, error);
}

/* The mean over the first `axes` axes of subcell `at` of the whole mesh; x has the other
 * coordinates. Each point is first added to its image. */
// NOLINTNEXTLINE(misc-no-recursion): once for each axis
static DbStatus symmetric_average(const DbSampler *sampler, const int at[3], int axes, double x[3],
                                  double q[DB_MOST_VARIABLES], DbError *error) {
    const DbLayout *layout = sampler->layout;
    const DbQuadrature *rule = &sampler->rule;
    if (axes == 0)
        return sample_at(sampler, x, q, (double[DB_MOST_VARIABLES]){0}, error);
    double values[DB_MAX_NODES][DB_MOST_VARIABLES] = {0};
    const int axis = axes - 1;
    for (int k = 0; k < rule->count; k++) {
        x[axis] =
            symmetric_coordinate(&layout->mesh, axis, layout->subcells.count, at[axis], rule, k);
        DB_TRY(symmetric_average(sampler, at, axis, x, values[k], error));
    }
    memset(q, 0, DB_MOST_VARIABLES * sizeof *q);
    for (int k = 0, image = rule->count - 1; k <= image; k++, image--)
        for (int variable = 0; variable < layout->physics.variables->count; variable++)
            q[variable] +=
                rule->weight[k] * (values[k][variable] + (k < image ? values[image][variable] : 0));
    return DB_OK;
}

DbStatus db_sampler_average(const DbSampler *sampler, size_t cell, size_t subcell,
                            double q[DB_MOST_VARIABLES], DbError *error) {
    const DbLayout *layout = sampler->layout;
    const int dim = layout->mesh.dim;
    if (layout->physics.symmetric) {
        int at[3], within[3];
        db_mesh_point(&layout->mesh, cell, at);
        db_box_point(db_cube(dim, layout->subcells.count), subcell, within);
        for (int axis = 0; axis < 3; axis++)
            at[axis] = at[axis] * layout->subcells.count + within[axis];
        return symmetric_average(sampler, at, dim, (double[3]){0}, q, error);
    }
    double centre[3];
    db_quadrature_point(&layout->subcells, dim, subcell, centre);
    memset(q, 0, DB_MOST_VARIABLES * sizeof *q);
    for (size_t k = 0; k < db_power(sampler->rule.count, dim); k++) {
        double xi[3], conserved[DB_MOST_VARIABLES], primitive[DB_MOST_VARIABLES];
        db_quadrature_point(&sampler->rule, dim, k, xi);
        for (int axis = 0; axis < dim; axis++)
            xi[axis] = centre[axis] + (xi[axis] - 0.5) / layout->subcells.count;
        DB_TRY(db_sampler_point(sampler, cell, xi, conserved, primitive, error));
        const double weight = db_quadrature_weight(&sampler->rule, dim, k);
        for (int variable = 0; variable < layout->physics.variables->count; variable++)
            q[variable] += weight * conserved[variable];
    }
    return DB_OK;
}
