# C tests of src/model.
