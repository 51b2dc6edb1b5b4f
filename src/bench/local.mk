dropbench_SOURCES += src/bind/hardware.c
