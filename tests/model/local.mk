check_PROGRAMS += tests/model/equations_test
