check_PROGRAMS += tests/exact/digits_test tests/exact/tables_test tests/exact/waves_test
