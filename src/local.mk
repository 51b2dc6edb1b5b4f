libdropbench_a_SOURCES += \
  src/base/error.c src/base/error.h \
  src/base/flow.c src/base/flow.h
