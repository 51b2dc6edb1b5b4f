# C tests of src/exact.
