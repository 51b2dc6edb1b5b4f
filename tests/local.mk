# A C test is tests/LAYER/NAME_test.c, added to check_PROGRAMS in its layer's local.mk.
LDADD = libdropbench.a $(CMOCKA_LIBS) $(library_dependencies)

include tests/model/local.mk
include tests/scheme/local.mk
include tests/grid/local.mk
include tests/solver/local.mk
include tests/measure/local.mk
include tests/exact/local.mk
