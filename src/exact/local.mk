# Exact solutions in MPFR.
