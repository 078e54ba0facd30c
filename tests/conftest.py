import os

# Test processes already fill the cores, and thread pools that spin against each other are slow.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
