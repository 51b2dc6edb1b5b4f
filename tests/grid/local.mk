check_PROGRAMS += tests/grid/mesh_test
