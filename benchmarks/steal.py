"""How much of a virtual machine's time its host took, since that lengthens every wait that a benchmark measures."""

from collections.abc import Iterator
from contextlib import contextmanager

import psutil


def _seconds() -> tuple[float, float]:
    times = psutil.cpu_times()
    return getattr(times, "steal", 0.0), times.user + times.system


@contextmanager
def report_steal() -> Iterator[None]:
    before = _seconds()
    yield
    stolen, used = (now - then for now, then in zip(_seconds(), before, strict=True))
    if stolen:
        print(f"\nThe host withheld {stolen / (stolen + used):.0%} of the processor time that was asked for.")
