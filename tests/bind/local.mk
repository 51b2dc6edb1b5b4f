# These tests drive the bindings themselves, so they link them and Lua.
check_PROGRAMS += tests/bind/flow_test tests/bind/arguments_test
tests_bind_flow_test_SOURCES = tests/bind/flow_test.c src/bind/flow.c src/bind/arguments.c \
  src/bind/results.c
tests_bind_flow_test_LDADD = $(LDADD) $(LUA_LIBS)
tests_bind_arguments_test_SOURCES = tests/bind/arguments_test.c src/bind/arguments.c
tests_bind_arguments_test_LDADD = $(LDADD) $(LUA_LIBS)
