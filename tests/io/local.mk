check_PROGRAMS += tests/io/header_test
