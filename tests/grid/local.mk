# C tests of src/grid.
