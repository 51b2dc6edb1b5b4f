# C tests of src/measure.
