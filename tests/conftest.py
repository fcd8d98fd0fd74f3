"""Settings that only save time, here and in the processes that the tests start."""

import gc
import os

# OpenBLAS's idle threads spin for a tenth of a second in each new process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# As in the command: numba, pandas and the collected tests are millions of objects, to be searched again and again.
gc.set_threshold(100_000)
