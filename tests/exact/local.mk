check_PROGRAMS += tests/exact/digits_test tests/exact/tables_test
