# C tests of src/solver.
