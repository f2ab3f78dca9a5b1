"""Kernels: the LLVM text of loops that work on vectors."""
