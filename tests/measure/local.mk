# C tests of src/measure.
check_PROGRAMS += tests/measure/sum_test
