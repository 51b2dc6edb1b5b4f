# DB_MISSING(WHAT, DEBIAN-PACKAGE)
# Notes a missing dependency and goes on, so that one run of configure names them all.
AC_DEFUN([DB_MISSING], [db_missing="$db_missing
  $1 (Debian package $2)"
db_missing_packages="$db_missing_packages $2"])

AC_DEFUN([DB_STOP_IF_MISSING], [AS_IF([test -n "$db_missing"],
  [AC_MSG_ERROR([these dependencies are missing:$db_missing
On Debian: apt-get install$db_missing_packages])])])

# DB_TRY_FLAG(VARIABLE, FLAG, [IF-REFUSED])
# Appends FLAG to VARIABLE if the compiler takes it without complaint.
AC_DEFUN([DB_TRY_FLAG], [
  AC_MSG_CHECKING([whether $CC accepts $2])
  db_saved_cflags=$CFLAGS
  CFLAGS="-Werror $2"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [db_accepted=yes], [db_accepted=no])
  CFLAGS=$db_saved_cflags
  AC_MSG_RESULT([$db_accepted])
  AS_IF([test $db_accepted = yes], [$1="$$1 $2"], [$3])])

# DB_CHECK_RUNTIME(WHAT, FLAGS, PROGRAM, PACKAGE-FOR-GCC, PACKAGE-FOR-CLANG)
# A compiler accepts such flags even without the library behind them, so the test has to link.
AC_DEFUN([DB_CHECK_RUNTIME], [
  AC_MSG_CHECKING([for $1])
  db_saved_cflags=$CFLAGS
  CFLAGS="$2 $CFLAGS"
  AC_LINK_IFELSE([$3], [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AS_CASE([$($CC --version)], [*clang*], [DB_MISSING([$1], [$5])], [DB_MISSING([$1], [$4])])])
  CFLAGS=$db_saved_cflags])

AC_DEFUN([DB_CHECK_OPENMP], [
  AC_SUBST([OPENMP_CFLAGS], [-fopenmp])
  DB_CHECK_RUNTIME([OpenMP], [$OPENMP_CFLAGS],
    [AC_LANG_PROGRAM([[#include <omp.h>]], [[return omp_get_max_threads() < 1;]])],
    [libgomp1], [libomp-dev])])

# GCC's "undefined" leaves out the conversion of NaN or a huge number to an integer. In the kernels,
# marking the scope of every inlined variable would double the time of a run.
AC_DEFUN([DB_ADD_SANITIZERS], [
  db_sanitizers="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
  DB_CHECK_RUNTIME([the sanitizers], [$db_sanitizers], [AC_LANG_PROGRAM()],
    [libasan8 libubsan1], [libclang-rt-dev])
  DB_CODE_FLAGS="$DB_CODE_FLAGS -O1 -fno-omit-frame-pointer $db_sanitizers"
  AC_SUBST([DB_KERNEL_FLAGS], [-fno-sanitize-address-use-after-scope])])

# DB_CHECK_LUA_MODULE(MODULE, DEBIAN-PACKAGE)
# Asks the Lua library that the program will link, which needs no interpreter.
AC_DEFUN([DB_CHECK_LUA_MODULE], [
  AC_MSG_CHECKING([for the Lua module $1])
  db_found=no
  AS_IF([test "$have_lua" = yes], [
    db_saved_cflags=$CFLAGS db_saved_libs=$LIBS
    CFLAGS="$LUA_CFLAGS $CFLAGS" LIBS="$LUA_LIBS $LIBS"
    AC_RUN_IFELSE([AC_LANG_PROGRAM([[
      #include <lauxlib.h>
      #include <lualib.h>]], [[
      lua_State *lua = luaL_newstate();
      luaL_openlibs(lua);
      int failed = luaL_dostring(lua, "require '$1'");
      lua_close(lua);
      return failed;]])], [db_found=yes], [], [db_found="assumed, when cross-compiling"])
    CFLAGS=$db_saved_cflags LIBS=$db_saved_libs])
  AC_MSG_RESULT([$db_found])
  AS_IF([test "$db_found" = no], [DB_MISSING([the Lua module $1], [$2])])])

# Debian calls the system's choice mpi-c. Elsewhere, set MPI_CFLAGS and MPI_LIBS.
AC_DEFUN([DB_CHECK_MPI], [
  have_mpi=no
  AS_IF([test "$with_mpi" != no], [
    PKG_CHECK_MODULES([MPI], [mpi-c], [have_mpi=yes],
      [PKG_CHECK_MODULES([MPI], [ompi-c], [have_mpi=yes],
        [PKG_CHECK_MODULES([MPI], [mpich], [have_mpi=yes],
          [AS_IF([test "$with_mpi" = yes], [DB_MISSING([MPI], [libopenmpi-dev])])])])])])
  AS_IF([test "$have_mpi" = yes], [db_mpi=1], [db_mpi=0 MPI_CFLAGS= MPI_LIBS=])
  AC_DEFINE_UNQUOTED([DB_HAVE_MPI], [$db_mpi], [Whether runs can span processes.])
  AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])])
