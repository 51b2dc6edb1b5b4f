dropbench_SOURCES += \
  src/bind/bind.h \
  src/bind/added.c \
  src/bind/arguments.c \
  src/bind/core.c src/bind/core.h \
  src/bind/exact.c \
  src/bind/exact_waves.c \
  src/bind/extension.c \
  src/bind/flow.c \
  src/bind/model.c \
  src/bind/paths.c \
  src/bind/process.c \
  src/bind/results.c \
  src/bind/signals.c \
  src/bind/solver.c src/bind/solver.h \
  src/bind/solver_files.c \
  src/bind/solver_measure.c \
  src/bind/spec.c \
  src/bind/sqlite.c \
  src/bind/system.c \
  src/bind/turns.c src/bind/turns.h \
  src/bind/workers.c \
  src/bind/world.c src/bind/world.h

dropbench_SOURCES += src/base/cores.c src/mpi/launch.c
if HAVE_MPI
dropbench_SOURCES += src/mpi/world.c
else
dropbench_SOURCES += src/mpi/alone.c
endif
