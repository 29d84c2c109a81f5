"""The public functions, written once. Each takes the kernels of the calling package."""
