"""Settings for this process, and for those that the tests start."""

import gc
import os
import signal

# OpenBLAS's idle threads spin for a tenth of a second in each new process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# As in the command: numba, pandas and the collected tests are millions of objects, to be searched again and again.
gc.set_threshold(100_000)
# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)
