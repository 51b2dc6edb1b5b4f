# A C test is tests/LAYER/NAME_test.c, added to check_PROGRAMS in its layer's local.mk.
LDADD = libdropbench.a $(CMOCKA_LIBS) $(library_dependencies)

include tests/model/local.mk
include tests/scheme/local.mk
include tests/grid/local.mk
include tests/solver/local.mk
include tests/measure/local.mk
include tests/exact/local.mk
include tests/io/local.mk
include tests/bind/local.mk
include tests/score/local.mk

# make check [ONLY='tests/model tests/cli/run_test.lua'] [PROVE_FLAGS=--verbose]
ONLY = tests
check-local:
	cd $(srcdir) && DROPBENCH='$(abs_builddir)/dropbench' $(PROVE) $(PROVE_FLAGS) $(ONLY)

if !CAN_TEST
refuse_check := $(if $(filter check,$(MAKECMDGOALS)),\
  $(error make check needs the Debian packages $(DB_MISSING_FOR_TESTS); then configure again))
endif

# make mutation [MUTANTS=text] [SAMPLE=40 SEED=7 [PART=1/2]]
PART = 1/1
mutation: dropbench$(EXEEXT)
	./dropbench lua $(srcdir)/tests/mutation/$(if $(SAMPLE)$(SEED),sample,run).lua \
	  '$(abs_builddir)/mutation.d' $(if $(SAMPLE)$(SEED),'$(SAMPLE)' '$(SEED)' '$(PART)') '$(MUTANTS)'

clean-local: clean-scratch
clean-scratch:
	rm -rf mutation.d fuzz.d/reader
.PHONY: mutation clean-scratch
