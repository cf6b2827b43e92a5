"""Compiling every kernel ahead of the first fit. Numba keeps the result on disk."""

import threading

import numpy as np

from wfdash.engines.grid import solve
from wfdash.engines.path import Sampler
from wfdash.model import Analysis, History, Sample
from wfdash.results.diagnostics import diagnose

_lock = threading.Lock()
_ready = threading.Event()


def compile_kernels() -> None:
    """Block until the kernels are loaded, by running a tiny analysis."""
    with _lock:
        if not _ready.is_set():
            samples = (Sample(100, 10, 2), Sample(0, 10, 5))
            tiny = Analysis(samples=samples, history=History.constant(100), generation_time=5, reference_size=100)
            solve(tiny, preview=True)
            Sampler(tiny, chains=1).advance()
            diagnose(np.arange(16.0).reshape(2, 8))  # loads ArviZ
            _ready.set()
