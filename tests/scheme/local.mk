# C tests of src/scheme.
