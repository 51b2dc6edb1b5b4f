# Exact solutions. They depend on src/base alone, so that they can judge the solver.
exact_sources = \
  src/exact/added.c src/exact/added.h \
  src/exact/curvature.c src/exact/curvature.h \
  src/exact/drop.c src/exact/drop.h \
  src/exact/droplet.c src/exact/droplet.h \
  src/exact/droplet_formula.c \
  src/exact/dual.h \
  src/exact/ellipse.c src/exact/ellipse.h \
  src/exact/formula.c src/exact/formula.h \
  src/exact/harmonic.c src/exact/harmonic.h \
  src/exact/interpolant.c src/exact/interpolant.h \
  src/exact/linear_wave.c src/exact/linear_wave.h \
  src/exact/mixture.c src/exact/mixture.h \
  src/exact/oscillation.c src/exact/oscillation.h \
  src/exact/pressure.c src/exact/pressure.h \
  src/exact/pressure_family.c src/exact/pressure_family.h \
  src/exact/pressure_table.c src/exact/pressure_table.h \
  src/exact/quadrature.c src/exact/quadrature.h \
  src/exact/real.c src/exact/real.h \
  src/exact/require.h \
  src/exact/residual.c src/exact/residual.h \
  src/exact/riemann.c src/exact/riemann.h \
  src/exact/riemann_formula.c \
  src/exact/shooting.c src/exact/shooting.h \
  src/exact/vector.h \
  src/exact/waves.c src/exact/waves.h

libdropbench_a_SOURCES += $(exact_sources)
