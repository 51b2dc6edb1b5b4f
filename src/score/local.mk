dropbench_SOURCES += src/bind/score.c
