check_PROGRAMS += tests/solver/order_test
