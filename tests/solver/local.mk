check_PROGRAMS += tests/solver/balance_test tests/solver/order_test tests/solver/pace_test \
  tests/solver/screen_test tests/solver/shares_test
