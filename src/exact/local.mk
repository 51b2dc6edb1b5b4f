# Exact solutions. They depend on src/base alone, so that they can judge the solver.
libdropbench_a_SOURCES += \
  src/exact/drop.c src/exact/drop.h \
  src/exact/droplet.c src/exact/droplet.h \
  src/exact/droplet_formula.c \
  src/exact/formula.c src/exact/formula.h \
  src/exact/interpolant.c src/exact/interpolant.h \
  src/exact/pressure.c src/exact/pressure.h \
  src/exact/pressure_table.c src/exact/pressure_table.h \
  src/exact/real.c src/exact/real.h \
  src/exact/require.h
