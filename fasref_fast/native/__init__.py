"""What all kernels build on: headers, threads, memory, random numbers and containers."""
