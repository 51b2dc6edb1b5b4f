# One Makefile for the whole tree. Each folder lists its own files in a local.mk.

package_cppflags = $(LUA_CFLAGS) $(MPFR_CFLAGS) $(HDF5_CFLAGS) $(SQLITE_CFLAGS) $(MPI_CFLAGS) \
  $(CMOCKA_CFLAGS)
AM_CPPFLAGS = -include config.h -I$(srcdir)/src -I$(srcdir)/tests $(package_cppflags)
AM_CFLAGS = $(DB_CODE_FLAGS) $(OPENMP_CFLAGS) $(DB_WARNING_FLAGS)
src/scheme/%.$(OBJEXT): AM_CFLAGS += $(DB_KERNEL_FLAGS)
library_dependencies = $(MPFR_LIBS) $(HDF5_LIBS)

noinst_LIBRARIES = libdropbench.a
libdropbench_a_SOURCES =

bin_PROGRAMS = dropbench
dropbench_SOURCES = src/main.c
dropbench_LDADD = libdropbench.a $(LUA_LIBS) $(SQLITE_LIBS) $(MPI_LIBS) $(library_dependencies)

check_PROGRAMS =

# What is not compiled is found by folder, so that no list can fall behind. This needs GNU make.
files_in = $(sort $(shell cd $(srcdir) && find $(1) -type f ! -name '*~' $(2) 2>/dev/null))
# Scripted models are compiled against the kernels' headers, and bench times the examples.
runtime_files := $(call files_in,lua cases reference reports/templates) \
  $(call files_in,examples,-name '*.lua') \
  $(call files_in,src/base src/model src/scheme,-name '*.h')
manual_files := README.md LICENSE CITATION.cff scripts/crontab \
  $(call files_in,docs examples reports,! -path 'reports/templates/*')
not_built = ! -name '*.[oa]' ! -name '*_test' ! -name .dirstamp ! -path '*/.deps/*'
other_files := $(call files_in,.ci .github src tests,$(not_built))
script_files = scripts/nightly.sh scripts/slurm-array.sh

# Installed files keep their places relative to one another, so that the manual's links hold.
nobase_dist_pkgdata_DATA = $(runtime_files)
nobase_dist_pkgdata_SCRIPTS = $(script_files)
nobase_dist_doc_DATA = $(manual_files)
man_MANS = man/dropbench.1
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
	   echo '#define DB_CC "$(CC)"'; \
	   echo '#define DB_KERNEL_FLAGS "$(DB_KERNEL_FLAGS)"'; \
	   echo '#define DB_DATA_DIR "$(pkgdatadir)"'; } >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
src/bind/system.$(OBJEXT) src/bind/paths.$(OBJEXT): build-info.h

# $(call remove_empty,ROOT,FILES): the folders that held FILES, deepest first, and then ROOT.
remove_empty = if cd '$(DESTDIR)$(1)' 2>/dev/null; then \
  printf '%s\n' $(filter-out ./,$(sort $(dir $(2)))) | sort -r | \
    xargs -r rmdir -p 2>/dev/null; rmdir '$(DESTDIR)$(1)' 2>/dev/null; fi; true

# Automake removes files alone.
uninstall-hook: uninstall-folders
uninstall-folders:
	@$(call remove_empty,$(pkgdatadir),$(runtime_files) $(script_files))
	@$(call remove_empty,$(docdir),$(manual_files))
	@$(call remove_empty,$(pkglibexecdir))

clean-local: clean-models
clean-models:
	rm -rf model-cache

installcheck-local:
	folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && cd "$$folder" && \
	  '$(DESTDIR)$(bindir)/dropbench' verify young-laplace linear-waves --require-baselines

dist-hook:
	$(SHELL) $(srcdir)/build-aux/commit-id $(srcdir) >$(distdir)/.commit
	ln -s tests $(distdir)/t

# make lint [FILES='src/main.c lua/dropbench/cli.lua']
lint: config.h build-info.h
	@cd $(srcdir) && LINT_BUILD='$(abs_builddir)' \
	  LINT_FLAGS='-Isrc/api $(package_cppflags) $(CPPFLAGS) $(AM_CFLAGS)' .ci/lint $(FILES)

.PHONY: FORCE clean-models lint uninstall-folders
FORCE:
