#include "scheme/physics.h"

#include "scheme/module.h"

DbPhysics db_physics(int dim, const DbModel *model, bool symmetric) {
    static DbCompiled *const compiled[3][2][2] = {
        {{db_kernels_1d, db_kernels_1d_glm}, {db_kernels_1d_allaire, db_kernels_1d_glm_allaire}},
        {{db_kernels_2d, db_kernels_2d_glm}, {db_kernels_2d_allaire, db_kernels_2d_glm_allaire}},
        {{db_kernels_3d, db_kernels_3d_glm}, {db_kernels_3d_allaire, db_kernels_3d_glm_allaire}}};
    const DbExtension *extension = model->extension;
    DbKernels kernels = extension ? extension->module->kernels(symmetric)
                                  : compiled[dim - 1][model->allaire][model->cleaning](symmetric);
    for (int k = 0; extension && k < extension->stored; k++)
        kernels.variable[kernels.fields - extension->stored + k] = extension->variable[k];
    size_t alpha = 0;
    while (kernels.variable[alpha] != DB_ALPHA)
        alpha++;
    return (DbPhysics){dim,      (size_t)kernels.fields,       alpha,
                       *model,   db_variables_with(extension), kernels,
                       symmetric};
}

void db_physics_store(const DbPhysics *physics, const double full[DB_MOST_VARIABLES], int lane,
                      vreal *state) {
    for (size_t f = 0; f < physics->fields; f++)
        state[f][lane] = full[physics->kernels.variable[f]];
}

void db_physics_load(const DbPhysics *physics, const vreal *state, int lane,
                     double full[DB_MOST_VARIABLES]) {
    memset(full, 0, DB_MOST_VARIABLES * sizeof *full);
    for (size_t f = 0; f < physics->fields; f++)
        full[physics->kernels.variable[f]] = state[f][lane];
}

void db_physics_expand(const DbPhysics *physics, const double *fields,
                       double full[DB_MOST_VARIABLES]) {
    memset(full, 0, DB_MOST_VARIABLES * sizeof *full);
    for (size_t f = 0; f < physics->fields; f++)
        full[physics->kernels.variable[f]] = fields[f];
}

/* A normal flux has the opposite parity to what it carries. */
void db_reflect_trace(size_t fields, size_t points, const double *parity, DbLaneSet lanes,
                      const vreal *inner, vreal *ghost) {
    const vmask at_wall = vmask_of(lanes);
    const size_t length = points * fields;
    for (size_t first = 0; first < length; first += fields)
        for (size_t f = 0, k = first; f < fields; f++, k++) {
            ghost[k] = vselect(at_wall, parity[f] * inner[k], ghost[k]);
            ghost[length + k] = vselect(at_wall, -parity[f] * inner[length + k], ghost[length + k]);
        }
}
