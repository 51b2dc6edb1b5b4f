libdropbench_a_SOURCES += \
  src/io/checkpoint.c src/io/checkpoint.h \
  src/io/formats.h \
  src/io/hdf.c src/io/hdf.h \
  src/io/lock.c src/io/lock.h \
  src/io/partial.c src/io/partial.h \
  src/io/process.c src/io/process.h \
  src/io/seal.c src/io/seal.h \
  src/io/signature.c src/io/signature.h \
  src/io/snapshot.c src/io/snapshot.h \
  src/io/vtkhdf.c src/io/vtkhdf.h
