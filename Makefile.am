# One Makefile for the whole tree. Each folder lists its own files in a local.mk.

package_cppflags = $(LUA_CFLAGS) $(MPFR_CFLAGS) $(HDF5_CFLAGS) $(SQLITE_CFLAGS) $(MPI_CFLAGS) \
  $(CMOCKA_CFLAGS)
AM_CPPFLAGS = -include config.h -I$(srcdir)/src -I$(srcdir)/tests $(package_cppflags)
AM_CFLAGS = $(DB_CODE_FLAGS) $(OPENMP_CFLAGS) $(DB_WARNING_FLAGS)
library_dependencies = $(MPFR_LIBS) $(HDF5_LIBS)

noinst_LIBRARIES = libdropbench.a
libdropbench_a_SOURCES =

bin_PROGRAMS = dropbench
dropbench_SOURCES = src/main.c
dropbench_LDADD = libdropbench.a $(LUA_LIBS) $(SQLITE_LIBS) $(MPI_LIBS) $(library_dependencies)

check_PROGRAMS =

# What is not compiled is found by folder, so that no list can fall behind. This needs GNU make.
files_in = $(sort $(shell cd $(srcdir) && find $(1) -type f ! -name '*~' $(2) 2>/dev/null))
runtime_files := $(call files_in,lua cases reference reports/templates)
manual_files := $(call files_in,docs examples)
other_files := $(call files_in,.ci .github reports scripts README.md) \
  $(call files_in,src tests,! -name '*.[oa]' ! -name '*_test' ! -name .dirstamp ! -path '*/.deps/*')

nobase_dist_pkgdata_DATA = $(runtime_files)
nobase_dist_doc_DATA = LICENSE $(manual_files) scripts/crontab
nobase_pkgdata_SCRIPTS = scripts/nightly.sh scripts/slurm-array.sh
EXTRA_DIST = $(other_files) quickstart build-aux/commit-id build-aux/install-packages \
  .clang-format .clang-tidy .luacheckrc .proverc

include src/local.mk
include src/exact/local.mk
include src/io/local.mk
include src/api/local.mk
include src/score/local.mk
include src/bench/local.mk
include src/bind/local.mk
include tests/local.mk

# What the program knows of its build. The header is rewritten only when its text changes, and
# only the bindings that report it include it.
BUILT_SOURCES = build-info.h
CLEANFILES = build-info.h
build-info.h: FORCE
	@{ echo "#define DB_COMMIT \"$$($(SHELL) $(srcdir)/build-aux/commit-id $(srcdir))\""; \
	   echo '#define DB_SOURCE_DIR "$(srcdir)"'; \
	   echo '#define DB_DATA_DIR "$(pkgdatadir)"'; } >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
src/bind/system.$(OBJEXT) src/bind/paths.$(OBJEXT): build-info.h

dist-hook:
	$(SHELL) $(srcdir)/build-aux/commit-id $(srcdir) >$(distdir)/.commit
	ln -s tests $(distdir)/t

# make lint [FILES='src/main.c lua/dropbench/cli.lua']
lint: config.h build-info.h
	@cd $(srcdir) && LINT_BUILD='$(abs_builddir)' \
	  LINT_FLAGS='-Isrc/api $(package_cppflags) $(CPPFLAGS) $(AM_CFLAGS)' .ci/lint $(FILES)

.PHONY: FORCE lint
FORCE:
