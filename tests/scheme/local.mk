check_PROGRAMS += tests/scheme/operators_test tests/scheme/parabolic_test tests/scheme/riemann_test
