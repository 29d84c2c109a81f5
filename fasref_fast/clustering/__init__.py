"""The tuned kernels for clustering."""
