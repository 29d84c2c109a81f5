"""The tuned kernels for `fasref.solver`."""
