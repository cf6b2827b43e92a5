"""Short pauses for garbage collection while tabs are open, and memory given back when the last has gone."""

import contextlib
import ctypes
import gc
import sys

from wfdash.ui.cache import GRIDS


def settle() -> None:
    """Spare the collector what is alive now, which is mostly modules, and the young objects of one page."""
    gc.freeze()
    gc.set_threshold(50_000)


def release() -> None:
    GRIDS.clear()
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    if sys.platform == "linux":
        with contextlib.suppress(AttributeError):  # Only glibc has it, and only glibc hoards freed memory so.
            ctypes.CDLL(None).malloc_trim(0)
