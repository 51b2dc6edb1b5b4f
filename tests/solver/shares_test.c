/* A run gives the same bits, however the threads' shares change under it. */
#include "measure/digest.h"
#include "model/states.h"
#include "run/run.h"
#include "solver/advance.h"

enum { THREADS = 3, STEPS = 9 };

/* A slanted jump in a stream, which troubles cells of every share. */
static DbStatus sample_jump(const void *context, const double x[3], double t,
                            double v[DB_VARIABLES], DbError *error) {
    (void)context, (void)t, (void)error;
    const bool behind = x[0] + 0.3 * x[1] < 0.6;
    memset(v, 0, DB_VARIABLES * sizeof *v);
    v[DB_RHO1] = 3;
    v[DB_RHO2] = 1;
    v[DB_U] = 0.3 + 0.1 * x[1];
    v[DB_P] = behind ? 1.2 : 1;
    v[DB_ALPHA] = behind ? 0.5 : 0.4;
    v[DB_B] = 0.5;
    return DB_OK;
}

/* Pretends that one thread has long been far quicker than the others. */
static void favour(DbBalance *balance, size_t thread) {
    balance->steps = 1000;
    for (size_t k = 0; k < balance->threads; k++)
        balance->seconds[k] =
            (k == thread ? 1.0 : 10.0) * (double)(balance->first[k + 1] - balance->first[k]);
}

static uint64_t digest_on(DbSettings settings, int threads) {
    const DbFlow flow = {.sample = sample_jump};
    DbSolver *solver;
    DbStop stop;
    DbError error;
    settings.threads = threads;
    assert_ok(db_solver_new(&solver, &settings, &flow, &error));
    const vreal *const kept_traces = solver->galerkin.slots.kept;
    for (int step = 1; step <= STEPS; step++) {
        DbBalance *balance = &solver->galerkin.balance;
        const size_t favoured = (size_t)step % balance->threads;
        favour(balance, favoured);
        assert_ok(db_solver_advance(solver, &(DbGoal){1, HUGE_VAL, step, HUGE_VAL}, &stop, &error));
        assert_int_equal(stop, DB_AT_STEPS);
        assert_ptr_equal(solver->galerkin.slots.kept, kept_traces); /* no second copy is made */
        const DbShare *share = &solver->galerkin.schedule.shares[favoured];
        const DbMesh *mesh = &solver->layout.mesh;
        assert_true((size_t)(share->end - share->begin) >
                    mesh->blocks * db_moves_per_block(mesh) / 2);
    }
    assert_true((solver->progress.troubled_max > 0) == (settings.limiter != DB_LIMITER_NONE));
    assert_int_equal(solver->team.threads, threads);
    const uint64_t digest = db_measure_digest(solver);
    db_solver_free(solver);
    return digest;
}

static void shares_that_change_in_every_step_change_no_bit(void **state) {
    (void)state;
    DbSettings settings = db_settings_default();
    settings.model = variant_settings(1);
    settings.ader.degree = 2;
    for (int dim = 2; dim <= 3; dim++)
        for (int limited = 0; limited <= 1; limited++) {
            settings.mesh = (DbMeshSettings){.dim = dim,
                                             .cells = {dim == 2 ? 21 : 7, dim == 2 ? 19 : 5, 6},
                                             .upper = {1, 1, 1},
                                             .boundary = {DB_WALL, DB_OUTFLOW}};
            settings.limiter = limited ? DB_LIMITER_TVD : DB_LIMITER_NONE;
            assert_true(digest_on(settings, THREADS) == digest_on(settings, 1));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shares_that_change_in_every_step_change_no_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
