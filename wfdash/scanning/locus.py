"""What a scan finds at one variant, and in all."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from wfdash.io.intake import counted, quote


class Locus(NamedTuple):
    """A row of the scan's table. ALT is the derived allele. Each s is a median, with its 5 and 95% quantiles.

    A variant that could not be fitted has no Bayes factor, and `note` gives the reason.
    """

    chrom: str
    pos: str
    id: str
    ref: str
    alt: str
    chromosomes: int | None = None
    derived: int | None = None
    log_bayes_factor: float | None = None
    s2: float | None = None
    s2_low: float | None = None
    s2_high: float | None = None
    s1: float | None = None
    s1_low: float | None = None
    s1_high: float | None = None
    note: str = ""

    @property
    def name(self) -> str:
        return f"{self.chrom}:{self.pos}" if self.id in (".", "") else self.id

    def noting(self, note: str) -> "Locus":
        return self._replace(note=f"{self.note} {note}".strip())


@dataclass
class Tally:
    variants: int = 0
    unfitted: int = 0
    best: Locus | None = None

    def add(self, loci: Iterable[Locus]) -> None:
        for locus in loci:
            self.variants += 1
            if locus.log_bayes_factor is None:
                self.unfitted += 1
            elif self.best is None or locus.log_bayes_factor > (self.best.log_bayes_factor or 0):
                self.best = locus

    def __str__(self) -> str:
        text = counted(self.variants, "variant")
        text += f", of which {self.unfitted:,} could not be fitted." if self.unfitted else "."
        if best := self.best:
            name, interval = quote(best.name)[1:-1], f"90% interval {best.s2_low:.2g} to {best.s2_high:.2g}"
            text += f" The strongest evidence is at {name}: log Bayes factor {best.log_bayes_factor:.1f}, "
            text += f"s₂ = {best.s2:.2g} ({interval})."
        return text
