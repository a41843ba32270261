"""C++ kernels for the hot loops."""
