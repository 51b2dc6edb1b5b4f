#include "measure/samples.h"

const char *db_sample_name(const DbVariables *fields, int quantity) {
    static const char *const DERIVED[] = {"rho", "speed", "surface_energy", "density_gradient",
                                          "troubled"};
    return quantity < DB_SAMPLE_CONSERVED ? fields->of[quantity].primitive
           : quantity < DB_SAMPLE_DENSITY ? fields->of[quantity - DB_SAMPLE_CONSERVED].conserved
                                          : DERIVED[quantity - DB_SAMPLE_DENSITY];
}

/* Places that the model does not use have the empty name. */
int db_sample_find(const DbVariables *fields, const char *name) {
    for (int quantity = 0; *name && quantity < DB_SAMPLE_QUANTITIES; quantity++)
        if (strcmp(name, db_sample_name(fields, quantity)) == 0)
            return quantity;
    return -1;
}

/* The part, of `count`, that holds the position s ∈ [0, count], and the position within it. */
static int split(double s, int count, double *within) {
    const int part = (int)fmax(0, fmin(floor(s), count - 1));
    *within = s - part;
    return part;
}

static DbStatus locate(const DbMesh *mesh, const double x[3], size_t *cell, double xi[3],
                       DbError *error) {
    static const double ROUNDING = 1e-9; /* of a cell */
    int at[3] = {0};
    for (int axis = 0; axis < mesh->dim; axis++) {
        const int count = mesh->box.extent[axis];
        const double lower = mesh->lower[axis], upper = mesh->upper[axis];
        double s = (x[axis] - lower) / mesh->cell_size[axis];
        if (!(s >= -ROUNDING && s <= count + ROUNDING)) {
            if (mesh->boundary[2 * axis] != DB_PERIODIC || !isfinite(s))
                return DB_FAIL(error, DB_BAD_INPUT,
                               "%c = %g lies outside the domain, which reaches from %g to %g",
                               "xyz"[axis], x[axis], lower, upper);
            s -= count * floor(s / count);
        }
        at[axis] = split(s, count, &xi[axis]);
    }
    *cell = db_mesh_cell(mesh, at);
    return DB_OK;
}

static DbState read_average(const DbCellReader *reader, size_t cell, const double xi[3],
                            DbState slope[3]) {
    const int dim = reader->layout->mesh.dim, parts = reader->layout->subcells.count;
    int at[3] = {0};
    double within;
    for (int axis = 0; axis < dim; axis++)
        at[axis] = split(xi[axis] * parts, parts, &within);
    const size_t subcell = db_box_index(db_cube(dim, parts), at);
    for (int axis = 0; axis < dim; axis++)
        slope[axis] = db_average_slope(reader->solver, cell, subcell, axis);
    return db_cell_state(reader->solver, cell, subcell);
}

static DbState read_polynomial(DbCellReader *reader, size_t cell, const double xi[3],
                               DbState slope[3]) {
    const DbMesh *mesh = &reader->layout->mesh;
    DbRows values[3], slopes[3];
    const DbRows *rows[3] = {&values[0], &values[1], &values[2]};
    for (int axis = 0; axis < mesh->dim; axis++)
        db_reader_rows(reader, 1, &xi[axis], &values[axis], &slopes[axis]);
    for (int axis = 0; axis < mesh->dim; axis++) {
        rows[axis] = &slopes[axis];
        slope[axis] = *db_reader_evaluate(reader, cell, rows);
        rows[axis] = &values[axis];
        for (int variable = 0; variable < DB_MOST_VARIABLES; variable++)
            slope[axis].of[variable] /= mesh->cell_size[axis];
    }
    return *db_reader_evaluate(reader, cell, rows);
}

static double density(const DbState *q) {
    return q->of[DB_RHO1] + q->of[DB_RHO2];
}

static double length(double x, double y, double z) {
    return sqrt(x * x + y * y + z * z);
}

static void read_sample(DbCellReader *reader, size_t cell, const double xi[3],
                        double sample[DB_SAMPLE_QUANTITIES]) {
    const DbModel *model = &reader->layout->physics.model;
    DbState slope[3] = {0};
    const DbState q = db_holds_averages(reader->solver, cell)
                          ? read_average(reader, cell, xi, slope)
                          : read_polynomial(reader, cell, xi, slope);
    db_model_to_primitive(model, q.of, sample);
    memcpy(sample + DB_SAMPLE_CONSERVED, q.of, sizeof q.of);
    sample[DB_SAMPLE_DENSITY] = density(&q);
    sample[DB_SAMPLE_SPEED] = length(sample[DB_U], sample[DB_U + 1], sample[DB_U + 2]);
    sample[DB_SAMPLE_SURFACE_ENERGY] = db_model_surface_energy(model, q.of);
    sample[DB_SAMPLE_DENSITY_GRADIENT] =
        length(density(&slope[0]), density(&slope[1]), density(&slope[2]));
    sample[DB_SAMPLE_TROUBLED] = db_solver_is_troubled(reader->solver, cell);
}

DbStatus db_measure_samples(DbCellReader *reader, const DbQuantities *wanted, size_t count,
                            const double *points, double *values, DbError *error) {
    const DbMesh *mesh = &reader->layout->mesh;
    for (size_t point = 0; point < count; point++) {
        size_t cell;
        double xi[3] = {0}, sample[DB_SAMPLE_QUANTITIES] = {0};
        DB_TRY(locate(mesh, points + 3 * point, &cell, xi, error));
        if (db_mesh_owns(mesh, cell))
            read_sample(reader, cell, xi, sample);
        for (int k = 0; k < wanted->count; k++)
            values[(size_t)k * count + point] = sample[wanted->of[k]];
    }
    db_ranks_overlay(&mesh->ranks, values, (size_t)wanted->count * count);
    return DB_OK;
}
