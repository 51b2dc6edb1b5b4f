check_PROGRAMS += tests/model/equations_test
check_PROGRAMS += tests/model/functions_test
