"""How numba is driven, for the solvers and the reference alike. It touches only our own functions."""
