"""How the solvers and the reference use numba: the functions that kernels call, and the disk cache."""
