import os

# One core for each computation, as in a worker.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
