import os

# Before NumPy loads: the test processes already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
