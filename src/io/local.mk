libdropbench_a_SOURCES += \
  src/io/hdf.c src/io/hdf.h \
  src/io/snapshot.c src/io/snapshot.h \
  src/io/vtkhdf.c src/io/vtkhdf.h
