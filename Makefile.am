# One Makefile for the whole tree. Each folder lists its own files in a local.mk.

AM_CPPFLAGS = -include config.h -I$(srcdir)/src $(LUA_CFLAGS) $(MPFR_CFLAGS) $(HDF5_CFLAGS) \
  -I$(srcdir)/tests $(CMOCKA_CFLAGS)
AM_CFLAGS = $(DB_CODE_FLAGS) $(OPENMP_CFLAGS) $(DB_WARNING_FLAGS)
library_dependencies = $(MPFR_LIBS) $(HDF5_LIBS)

noinst_LIBRARIES = libdropbench.a
libdropbench_a_SOURCES =

bin_PROGRAMS = dropbench
dropbench_SOURCES = src/main.c
dropbench_LDADD = libdropbench.a $(LUA_LIBS) $(library_dependencies)

check_PROGRAMS =
EXTRA_DIST = build-aux/commit-id

include src/local.mk
include src/exact/local.mk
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

.PHONY: FORCE
FORCE:
