"""Ready-made histories, and species with their generation time and size."""

from typing import NamedTuple

from wfdash.examples import example
from wfdash.model import Epoch, History
from wfdash.model.limits import MAX_SIZE, MIN_SIZE
from wfdash.results.wording import counted

PRESETS = {
    "constant": ("Constant", "N₀ at all times."),
    "bottleneck": ("Bottleneck", "A twentieth of N₀ for a while, among the samples."),
    "growth": ("Growth", "From N₀ at the oldest sample to twenty times that today."),
    "horse": ("Horse history", "Der Sarkissian et al. 2015, in 26 epochs."),
    "european": ("European history", "Humans, from Tennessen et al. 2012, without migration."),
}
# The presets that are as published, whatever N₀ is: how each ends an analysis's name, and its credit.
PUBLISHED = {
    "horse": ("horse history", "Der Sarkissian et al. 2015"),
    "european": ("European history", "Tennessen et al. 2012, without migration"),
}
# As in stdpopsim's OutOfAfrica_2T12, which grows by 0.307% and then 1.95% a generation of 25 years.
_EUROPEAN = (
    Epoch(5115, 9279, 501_400),
    Epoch(23_000, 1032, 9279),
    Epoch(51_000, 1861, 1861),
    Epoch(148_000, 14_474, 14_474),
    Epoch(None, 7310, 7310),
)


class Species(NamedTuple):
    """`source` is that of the diploid `size`, and of the `generation_time` in years unless `also` gives another."""

    name: str
    generation_time: float
    size: float
    source: str
    also: str = ""
    history: str = "constant"

    @property
    def about(self) -> str:
        size = f"N = {self.size:,g}" if self.history == "constant" else "a size that changes"
        years = counted(self.generation_time, "year") + (f" ({self.also})" if self.also else "")
        return f"{years}; {size} ({self.source})."


SPECIES = {
    "human": Species("Human", 30, 10_000, "Takahata 1993", "Tremblay and Vézina 2000"),
    "european": Species("Human, Europe", 25, 9279, "Tennessen et al. 2012", history="european"),
    "british": Species("Human, Britain", 28.1, 12_202, "Fine and Steinrücken 2024"),
    "horse": Species("Horse", 8, 16_000, "Der Sarkissian et al. 2015", "Schraiber, Evans and Slatkin", "horse"),
    "dog": Species("Dog", 3, 13_000, "Lindblad-Toh et al. 2005", "the stdpopsim catalogue"),
    "chicken": Species("Chicken", 1, 180_000, "Lyu et al. 2022"),
    "moth": Species("Scarlet tiger moth", 1, 500, "Shim et al. 2016"),
}


def preset(key: str, size: float, span: float) -> History:
    """One of PRESETS, for a reference `size` and an oldest sample `span` years ago."""
    if key in PUBLISHED:
        return example("asip-horse").history if key == "horse" else History(_EUROPEAN)
    before = Epoch(None, size, size)
    if key == "bottleneck":
        low = max(round(size / 20), MIN_SIZE)
        return History((Epoch(_rounded(span / 4), size, size), Epoch(_rounded(span / 2), low, low), before))
    if key == "growth":
        return History((Epoch(span, size, min(20 * size, MAX_SIZE)), before))
    return History((before,))


def _rounded(years: float) -> float:
    return float(f"{years:.2g}")
