check_PROGRAMS += tests/scheme/operators_test tests/scheme/riemann_test
