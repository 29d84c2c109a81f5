"""The tuned kernels for Curveball."""
