"""The tuned kernels for centrality."""
