"""Sets up if need be, and runs the tests. Arguments are pytest's."""

import os
import sys

from environment import ROOT, prepare, run_module

prepare("requirements.txt", "requirements-dev.txt")
os.chdir(ROOT)
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
# One more than the cores, since browser tests spend much of their time waiting.
workers = min(4, (os.cpu_count() or 1) + 1)
run_module("pytest", "-q", "-n", str(workers), "--dist", "loadgroup", *sys.argv[1:])
