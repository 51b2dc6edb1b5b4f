# Other solvers' files.
reader_sources = \
  src/score/cells.c src/score/cells.h \
  src/score/dialect.c \
  src/score/fields.c src/score/fields.h \
  src/score/lattice.c src/score/lattice.h \
  src/score/levels.c src/score/levels.h \
  src/score/lines.c src/score/lines.h \
  src/score/recognition.c src/score/recognition.h \
  src/score/rows.c \
  src/score/sizes.c src/score/sizes.h \
  src/score/table.c src/score/table.h \
  src/score/text.h

libdropbench_a_SOURCES += $(reader_sources) \
  src/score/compare.c src/score/compare.h \
  src/score/export.c src/score/export.h \
  src/score/picture.c src/score/picture.h \
  src/score/reference.c src/score/reference.h \
  src/score/stored.c src/score/stored.h

dropbench_SOURCES += src/bind/score.c src/bind/score.h src/bind/score_file.c
