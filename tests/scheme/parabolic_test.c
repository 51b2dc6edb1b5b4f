/* The closed form of ADER-WENO P0P2, against the predictor for any degree. */
#include "model/states.h"
#include "scheme/reconstruction.h"
#include "scheme/volumes.h"

#include <stdlib.h>

enum { N = DB_MOST_VARIABLES, RESULTS = (2 * DB_SIDES + 1) * N };

static const double ROUND_OFF = 1e-11; /* of fluxes up to 1000 */

/* Random states within a third of the way from one to another, so that each parabola is physical.
 */
static void fill(const DbPhysics *physics, size_t count, uint64_t seed, vreal *averages) {
    double centre[N] = {0}, v[N] = {0}, q[N];
    random_primitive(&seed, centre);
    for (size_t cell = 0; cell < count; cell++)
        for (int lane = 0; lane < DB_LANES; lane++) {
            random_primitive(&seed, v);
            for (int k = 0; k < N; k++)
                v[k] = centre[k] + (v[k] - centre[k]) / 3;
            db_model_to_conserved(&physics->model, v, q);
            db_physics_store(physics, q, lane, averages + cell * physics->fields);
        }
}

/* The products and then the traces of one cell. A scheme that expects a source has no closed form.
 */
static void predict(const DbPhysics *physics, bool expects_source, uint64_t seed, vreal *results) {
    const DbVolumesSettings settings = {
        .weno = true, .ader = {2, 3, DB_PRIMITIVE, DB_PICARD_GROWING, expects_source}};
    DbVolumes *volumes = calloc(1, sizeof *volumes);
    DbError error;
    assert_int_equal(db_volumes_init(volumes, physics, &settings, db_cube(physics->dim, 1),
                                     (const double[]){1, 0.8, 1.3}, &error),
                     DB_OK);
    vreal *memory = db_vreals_new(volumes->work);
    DbPatch patch = db_volumes_patch(volumes, false, memory);
    fill(physics, db_power(1 + 2 * volumes->ghosts, physics->dim), seed, patch.averages);
    const DbCellData shared = db_reconstruct_patch(volumes, patch.averages,
                                                   vtake(&patch.work, 2 * volumes->sweep_length));
    db_reconstruct_cell(volumes, 0.02, &shared, (const int[]){0, 0, 0}, NULL, results + N, results,
                        patch.work);
    db_vreals_free(memory);
    free(volumes);
}

static void the_closed_form_is_the_predictor(void **state) {
    (void)state;
    for (int trial = 0; trial < 3 * VARIANTS; trial++) {
        const DbModel model = model_of(variant_settings(trial / 3));
        const DbPhysics physics = db_physics(1 + trial % 3, &model, false);
        vreal closed[RESULTS] = {0}, general[RESULTS] = {0};
        predict(&physics, false, 1 + (uint64_t)trial, closed);
        predict(&physics, true, 1 + (uint64_t)trial, general);
        for (int k = 0; k < RESULTS; k++)
            for (int lane = 0; lane < DB_LANES; lane++)
                assert_near(closed[k][lane], general[k][lane], ROUND_OFF);
        assert_memory_not_equal(closed, general, sizeof closed); /* they are two computations */
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_closed_form_is_the_predictor)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
