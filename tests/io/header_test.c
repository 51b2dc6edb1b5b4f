/* The attributes of a snapshot, which VTK does not read. */
#include "io/snapshot.h"
#include "solver/advance.h"

#include <hdf5.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

static DbStatus sample_rest(const void *context, const double x[3], double t,
                            double primitive[DB_VARIABLES], DbError *error) {
    (void)context, (void)x, (void)t, (void)error;
    const double rest[DB_VARIABLES] = {[DB_RHO1] = 2, [DB_RHO2] = 1, [DB_P] = 1, [DB_ALPHA] = 0.5};
    memcpy(primitive, rest, sizeof rest);
    return DB_OK;
}

static hid_t open_snapshot(void) {
    DbSettings settings = db_settings_default();
    settings.mesh = (DbMeshSettings){.dim = 2, .cells = {3, 2}, .lower = {-1, 0}, .upper = {2, 4}};
    settings.model.gamma[0] = settings.model.gamma[1] = 1.4;
    settings.ader.degree = 3;
    settings.t_start = 0.25;
    DbSolver *solver;
    DbError error;
    const DbFlow rest = {.sample = sample_rest};
    const DbGoal goal = {.time = 100, .pause = 100, .max_steps = 2, .seconds = 100};
    DbStop stop;
    assert_int_equal(db_solver_new(&solver, &settings, &rest, &error), DB_OK);
    assert_int_equal(db_solver_advance(solver, &goal, &stop, &error), DB_OK);

    char path[] = "/tmp/dropbench-test.XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    assert_int_equal(db_snapshot_write(solver, path, &error), DB_OK);
    db_solver_free(solver);
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    assert_int_equal(unlink(path), 0);
    return file;
}

static void assert_numbers(hid_t file, const char *name, int count, const double *expected) {
    double values[3] = {0};
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    assert_int_equal(H5Sget_simple_extent_npoints(space), count);
    assert_true(H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0);
    assert_memory_equal(values, expected, (size_t)count * sizeof *values);
    H5Sclose(space);
    H5Aclose(attribute);
}

static void a_snapshot_states_its_format_time_and_mesh(void **state) {
    (void)state;
    const hid_t file = open_snapshot();
    char format[32] = {0};
    const hid_t attribute = H5Aopen(file, "format", H5P_DEFAULT), type = H5Aget_type(attribute);
    assert_true(H5Tget_size(type) < sizeof format && H5Aread(attribute, type, format) >= 0);
    assert_string_equal(format, "dropbench-snapshot");
    assert_numbers(file, "version", 1, (const double[]){1});
    assert_numbers(file, "steps", 1, (const double[]){2});
    assert_numbers(file, "cells", 2, (const double[]){3, 2});
    assert_numbers(file, "subcells", 2, (const double[]){21, 14});
    assert_numbers(file, "lower", 2, (const double[]){-1, 0});
    assert_numbers(file, "upper", 2, (const double[]){2, 4});

    double time = 0;
    const hid_t dataset = H5Dopen2(file, "/VTKHDF/FieldData/TimeValue", H5P_DEFAULT);
    assert_true(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, &time) >= 0);
    assert_true(time > 0.25);
    assert_numbers(file, "time", 1, &time);
    H5Dclose(dataset);
    H5Tclose(type);
    H5Aclose(attribute);
    H5Fclose(file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_snapshot_states_its_format_time_and_mesh)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
