check_PROGRAMS += tests/grid/gather_test
check_PROGRAMS += tests/grid/mesh_test
check_PROGRAMS += tests/grid/slab_test
