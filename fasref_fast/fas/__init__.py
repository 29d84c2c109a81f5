"""The tuned kernels for feedback arc sets."""
