AC_PREREQ([2.69])
AC_INIT([dropbench], [1.0.0])
AC_CONFIG_SRCDIR([src/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_ARG_ENABLE([portable],
  [AS_HELP_STRING([--enable-portable], [build for any processor of this architecture])],
  [], [enable_portable=no])
AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [make compiler warnings errors])],
  [], [enable_werror=no])
AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers], [stop at bad accesses, leaks and undefined behaviour])],
  [], [enable_sanitizers=no])
AC_ARG_WITH([mpi],
  [AS_HELP_STRING([--without-mpi], [build for one process only (default: with MPI if found)])],
  [], [with_mpi=check])
AC_ARG_WITH([lanes],
  [AS_HELP_STRING([--with-lanes=N], [cells in a vector: 1, 2, 4 or 8 (default: the target's)])],
  [AS_CASE([$withval], [1|2|4|8], [AC_DEFINE_UNQUOTED([DB_LANES], [$withval], [Cells in a vector.])],
    [AC_MSG_ERROR([--with-lanes must be 1, 2, 4 or 8, not '$withval'])])])

# CFLAGS belongs to the user and comes last, so Autoconf's default of -O2 would undo our -O3.
: "${CFLAGS=-g1}"
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_SUBST([ARFLAGS], [cr])
AC_DEFINE([_XOPEN_SOURCE], [700], [POSIX.1-2008, which -std=c11 would hide.])

# Never -ffast-math: it assumes NaN away, and finding NaN is how a breakdown is reported.
DB_CODE_FLAGS="-std=c11 -O3 -ffp-contract=fast -fno-math-errno"
AS_IF([test "$enable_portable" = no], [
  DB_TRY_FLAG([DB_CODE_FLAGS], [-march=native], [DB_TRY_FLAG([DB_CODE_FLAGS], [-mcpu=native])])
  # Some processors' tuning would split each 512-bit vector in two.
  DB_TRY_FLAG([DB_CODE_FLAGS], [-mprefer-vector-width=512])])
AS_IF([test "$enable_sanitizers" = yes], [DB_ADD_SANITIZERS])

DB_WARNING_FLAGS="-Wall -Wextra -Wshadow -Wstrict-prototypes -Wformat-security"
# Vectors wider than the target's never cross a library boundary, so their ABI does not matter.
DB_TRY_FLAG([DB_WARNING_FLAGS], [-Wno-psabi])
AS_IF([test "$enable_werror" = yes], [DB_WARNING_FLAGS="$DB_WARNING_FLAGS -Werror"])
AC_SUBST([DB_CODE_FLAGS])
AC_SUBST([DB_WARNING_FLAGS])

AC_SEARCH_LIBS([cos], [m])
DB_CHECK_OPENMP
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing (Debian package pkgconf)])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [DB_MISSING([pkg-config], [pkgconf])])
PKG_CHECK_MODULES([MPFR], [mpfr >= 4.0], [], [DB_MISSING([MPFR 4], [libmpfr-dev])])
PKG_CHECK_MODULES([HDF5], [hdf5-serial], [],
  [PKG_CHECK_MODULES([HDF5], [hdf5], [], [DB_MISSING([HDF5], [libhdf5-dev])])])
PKG_CHECK_MODULES([SQLITE], [sqlite3 >= 3.31], [], [DB_MISSING([SQLite 3], [libsqlite3-dev])])
DB_CHECK_MPI
PKG_CHECK_MODULES([LUA], [lua5.4], [have_lua=yes],
  [PKG_CHECK_MODULES([LUA], [lua >= 5.4 lua < 5.5], [have_lua=yes],
    [have_lua=no; DB_MISSING([Lua 5.4], [liblua5.4-dev])])])
DB_CHECK_LUA_MODULE([argparse], [lua-argparse])
DB_CHECK_LUA_MODULE([dkjson], [lua-dkjson])
DB_CHECK_LUA_MODULE([lfs], [lua-filesystem])

# Only `make check` needs these, and it refuses to start without them.
PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [DB_MISSING_FOR_TESTS=" libcmocka-dev"])
AC_PATH_PROG([PROVE], [prove])
AS_IF([test -z "$PROVE"], [DB_MISSING_FOR_TESTS="$DB_MISSING_FOR_TESTS perl"])
AC_SUBST([DB_MISSING_FOR_TESTS])
AM_CONDITIONAL([CAN_TEST], [test -z "$DB_MISSING_FOR_TESTS"])
AC_PATH_PROG([GNUPLOT], [gnuplot])
DB_STOP_IF_MISSING

# Every file includes config.h, so recording the flags there also rebuilds all when they change.
db_flags=$(echo $DB_CODE_FLAGS $OPENMP_CFLAGS $CFLAGS | sed 's/[["\\]]/\\&/g')
AC_DEFINE_UNQUOTED([DB_FLAGS], ["$db_flags"], [The flags that decide the generated code.])
db_compiler=$($CC --version | sed -e 's/[["\\]]/\\&/g' -e 1q)
AC_DEFINE_UNQUOTED([DB_COMPILER], ["$db_compiler"], [The compiler and its version.])

AC_CONFIG_FILES([Makefile man/dropbench.1])
AC_OUTPUT

AS_IF([test -z "$GNUPLOT"],
  [AC_MSG_WARN([gnuplot is missing (Debian package gnuplot-nox): reports will have no figures])])
AS_IF([test -n "$DB_MISSING_FOR_TESTS"],
  [AC_MSG_WARN([make check needs the Debian packages:$DB_MISSING_FOR_TESTS])])
