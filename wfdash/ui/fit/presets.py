"""Ready-made histories."""

from wfdash.examples import example
from wfdash.model import Epoch, History
from wfdash.model.limits import MAX_SIZE, MIN_SIZE

PRESETS = {
    "constant": ("Constant", "N₀ at all times."),
    "bottleneck": ("Bottleneck", "A twentieth of N₀ for a while, among the samples."),
    "growth": ("Growth", "From N₀ at the oldest sample to twenty times that today."),
    "horse": ("Horse history", "Der Sarkissian et al. 2015, in 26 epochs."),
}


def preset(key: str, size: float, span: float) -> History:
    """One of PRESETS, for a reference `size` and an oldest sample `span` years ago."""
    if key == "horse":
        return example("asip-horse").history
    before = Epoch(None, size, size)
    if key == "bottleneck":
        low = max(round(size / 20), MIN_SIZE)
        return History((Epoch(_rounded(span / 4), size, size), Epoch(_rounded(span / 2), low, low), before))
    if key == "growth":
        return History((Epoch(span, size, min(20 * size, MAX_SIZE)), before))
    return History((before,))


def _rounded(years: float) -> float:
    return float(f"{years:.2g}")
