/* The detector's screen saves work, and changes no verdict. Each run has a twin that is kept from
 * screening, and so finds the exact bounds of every cell in every step. */
#include "measure/digest.h"
#include "model/states.h"
#include "run/run.h"
#include "solver/advance.h"

typedef struct {
    double liquid, contrast, noise; /* ρ1; how near α1 comes to 0 and 1; the size of the waves */
} Waves;

typedef struct {
    DbSettings settings;
    Waves waves;
    int steps;
    const DbTolerance *last; /* if given, it holds in the last step */
} Run;

/* An interface in a stream, with a wave of its own in every variable. */
static DbStatus sample_waves(const void *context, const double x[3], double t,
                             double v[DB_VARIABLES], DbError *error) {
    (void)t, (void)error;
    const Run *run = context;
    const Waves *waves = &run->waves;
    const double turn = 2 * acos(-1);
    for (int k = 0; k < DB_VARIABLES; k++)
        v[k] = waves->noise * sin(turn * ((1 + k % 2) * x[0] + k % 3 * x[1] + x[2]) + k);
    if (run->settings.mesh.dim == 2)
        v[DB_U + 2] = v[DB_B + 2] = v[DB_PSI] = v[DB_PSI + 1] = 0;
    v[DB_RHO1] = waves->liquid * (1 + v[DB_RHO1]);
    v[DB_RHO2] += 1;
    v[DB_P] += 1;
    v[DB_U + 1] += 0.7;
    v[DB_ALPHA] = 0.5 + 0.5 * waves->contrast * sin(turn * (x[0] + x[1]));
    return DB_OK;
}

static DbSolver *solver_of(const Run *run) {
    const DbFlow flow = {.sample = sample_waves, .context = run};
    DbSolver *solver;
    DbError error;
    assert_ok(db_solver_new(&solver, &run->settings, &flow, &error));
    return solver;
}

static void step(DbSolver *solver) {
    const DbGoal goal = {HUGE_VAL, HUGE_VAL, solver->progress.steps + 1, HUGE_VAL};
    DbStop stop;
    DbError error;
    assert_ok(db_solver_advance(solver, &goal, &stop, &error));
    assert_int_equal(stop, DB_AT_STEPS);
}

static void step_unscreened(DbSolver *solver) {
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++)
        solver->limiter.bounds.kind[block] = DB_BOUNDS_GIVEN;
    step(solver);
}

static bool holds(DbRange outer, DbRange inner, DbLaneSet lanes) {
    return !(lanes &
             ~vmask_lanes((outer.least <= inner.least) & (inner.greatest <= outer.greatest)));
}

/* Gives the number of blocks that the last step screened. */
static size_t assert_enclosed(const DbSolver *solver, const DbSolver *twin) {
    const DbBounds *loose = &solver->limiter.bounds, *exact = &twin->limiter.bounds;
    const size_t fields = solver->layout.physics.fields;
    size_t screened = 0;
    for (size_t block = 0; block < solver->layout.mesh.blocks; block++) {
        const DbLaneSet lanes = db_mesh_lanes(&solver->layout.mesh, block);
        assert_int_not_equal(exact->kind[block], DB_BOUNDS_LOOSE);
        if (loose->kind[block] != DB_BOUNDS_LOOSE)
            continue;
        screened++;
        for (size_t k = block * fields; k < (block + 1) * fields; k++) {
            assert_true(holds(exact->inner[k], loose->inner[k], lanes));
            assert_true(holds(loose->outer[k], exact->outer[k], lanes));
            assert_true(holds(loose->primitive[k], exact->primitive[k], lanes));
        }
    }
    return screened;
}

typedef struct {
    size_t screened;
    bool troubled;
} Outcome;

static Outcome run_twins(const Run *run) {
    DbSolver *solver = solver_of(run), *twin = solver_of(run);
    Outcome outcome = {0};
    for (int k = 1; k <= run->steps; k++) {
        if (k == run->steps && run->last)
            solver->settings.tolerance = twin->settings.tolerance = *run->last;
        step(solver);
        step_unscreened(twin);
        assert_true(solver->progress.troubled == twin->progress.troubled);
        outcome.screened += assert_enclosed(solver, twin);
    }
    assert_true(db_measure_digest(solver) == db_measure_digest(twin));
    outcome.troubled = twin->progress.troubled_max > 0;
    db_solver_free(solver);
    db_solver_free(twin);
    return outcome;
}

static DbSettings settings_of(int dim, int degree, bool primitive) {
    DbSettings settings = db_settings_default();
    settings.mesh = (DbMeshSettings){.dim = dim,
                                     .cells = {dim == 1   ? 45
                                               : dim == 2 ? 11
                                                          : 5,
                                               7 - dim, 3},
                                     .upper = {1, 1, 1},
                                     .boundary = {DB_WALL, DB_WALL}};
    settings.model = variant_settings(2);
    settings.ader.degree = degree;
    settings.limiter = DB_LIMITER_TVD;
    settings.tolerance.primitive = primitive;
    settings.threads = 1;
    return settings;
}

/* A wide tolerance lets the ranges drift for as long as they show the cells to be physical. In the
 * still flow, with its tiny steps, round-off is all the change there is. */
static void loose_bounds_enclose_the_exact_ones(void **state) {
    (void)state;
    const Waves flows[] = {{3, 0.3, 0.2}, {1000, 0.9, 1e-3}, {1, 0, 0.3}, {1000, 0.9, 0}};
    for (int dim = 1; dim <= 3; dim++)
        for (int degree = 0; degree <= 7 - 2 * dim + (dim == 3); degree++)
            for (int k = 0; k < 8; k++) {
                DbSettings settings = settings_of(dim, degree, k % 2);
                settings.tolerance.floor = 10;
                settings.cfl = flows[k / 2].noise > 0 ? 0.05 : 1e-14;
                assert_true(run_twins(&(Run){settings, flows[k / 2], .steps = 3}).screened > 0);
            }
}

/* After some screened steps, bisection finds to the last bit the tolerance at which the next one
 * has a troubled cell. */
static void verdicts_agree_on_both_sides_of_the_threshold(void **state) {
    (void)state;
    for (int k = 0; k < 16; k++) {
        DbTolerance last = {.primitive = k % 2};
        Run run = {settings_of(1 + k / 4 % 2, 1 + k / 8, k % 2), {3, 0.3, 0.05}, 2 + k % 3, &last};
        run.settings.tolerance.floor = 10;
        double *term = k / 2 % 2 ? &last.range : &last.floor, failing = 0, passing = 64;
        for (int halving = 0; halving < 70; halving++) {
            *term = (failing + passing) / 2;
            const Outcome outcome = run_twins(&run);
            assert_true(outcome.screened > 0);
            *(outcome.troubled ? &failing : &passing) = *term;
        }
        assert_true(failing > 0 && passing < 64 && nextafter(failing, 64) == passing);
    }
}

/* Cells come and go among the troubled, beside neighbours whose bounds are loose. */
static void verdicts_agree_while_waves_steepen(void **state) {
    (void)state;
    for (int k = 0; k < 8; k++) {
        DbSettings settings = settings_of(1 + k / 4, 3, k % 2);
        settings.mesh.cells[0] = 45;
        settings.tolerance.floor = 3e-3;
        settings.tolerance.printed = k / 2 % 2;
        const Outcome outcome = run_twins(&(Run){settings, {3, 0.3, 0.1}, .steps = 100});
        assert_true(outcome.troubled && outcome.screened > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loose_bounds_enclose_the_exact_ones),
        cmocka_unit_test(verdicts_agree_on_both_sides_of_the_threshold),
        cmocka_unit_test(verdicts_agree_while_waves_steepen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
