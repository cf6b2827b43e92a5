"""The rest of the genome as the control: each variant among its like, and the whole panel against drift."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from wfdash.io.intake import quote
from wfdash.results.posterior import Array
from wfdash.results.wording import counted
from wfdash.scanning.rows import Rows, count, joined, name_of, take
from wfdash.scanning.transitions import Values

COMMON = 0.05  # the least frequency of the rarer allele at which a variant measures inflation
_FREQUENCIES = (0, 0.005, 0.01, 0.02, COMMON, 0.1, 0.15, 0.2, 0.3, 0.4)  # where classes may part
_FEWEST = 100  # variants that make a class, or that can measure inflation
_SIZE_CLASSES = 5
_DRIFT_MEDIAN = float(ndtri(0.75)) ** 2  # of z²
_NEEDED = ("chromosomes", "derived", "log_bayes_factor", "z")


class Inflation(NamedTuple):
    """`factor` λ is the median z² of the common variants, over what drift gives."""

    factor: float
    variants: int

    @property
    def excessive(self) -> bool:
        """By enough to matter, and by three standard errors."""
        return self.factor > 1 + max(0.25, 7 / math.sqrt(self.variants))

    def __str__(self) -> str:
        if not self.excessive:
            return (
                f"The panel as a whole is no more extreme than drift under this history allows (λ = {self.factor:.2f})."
            )
        return (
            f"The whole panel is more extreme than drift under this history allows (λ = {self.factor:.2f}, where drift "
            "gives 1), so its Bayes factors overstate the evidence. The population may have been smaller, its ancestry "
            "may have changed, or the variants may all be linked to one sweep."
        )


def classes(rows: Rows) -> Values:
    """A number for each variant, shared by those of like frequency and sample size; -1 if it was not fitted."""
    fitted = np.flatnonzero(np.isfinite(rows["log_bayes_factor"]))
    band = np.searchsorted(_FREQUENCIES, _minor(rows)[fitted])
    found, waiting, left = np.full(count(rows), -1, np.int16), fitted[:0], len(fitted)
    for number in range(len(_FREQUENCIES) + 1):
        waiting = np.append(waiting, fitted[band == number])
        if len(waiting) and (len(waiting) == left or _FEWEST <= len(waiting) <= left - _FEWEST):
            sizes, parts = rows["chromosomes"][waiting], min(len(waiting) // (3 * _FEWEST), _SIZE_CLASSES)
            cuts, ordered = [-1.0], np.sort(sizes)
            for cut in ordered[np.arange(1, parts) * len(sizes) // max(parts, 1)]:  # ties may leave one too small
                if min(np.sum((sizes > cuts[-1]) & (sizes <= cut)), np.sum(sizes > cut)) >= _FEWEST:
                    cuts.append(cut)
            found[waiting] = number * _SIZE_CLASSES + np.searchsorted(cuts[1:], sizes)
            waiting, left = fitted[:0], left - len(waiting)
    return found


def ranked(rows: Rows) -> Rows:
    """The columns rank and among, by Bayes factor within a class, and fdr if the rows have z.

    A class whose z are wider than drift's has them scaled down first (genomic control), so that the rate does not
    rest on the history alone. The rate is then Benjamini and Hochberg's, over all classes.
    """
    group = classes(rows)
    rank, among, p = np.full((3, len(group)), np.nan)
    for number in np.unique(group[group >= 0]):
        members = np.flatnonzero(group == number)
        evidence = rows["log_bayes_factor"][members]
        rank[members], among[members] = len(members) - np.searchsorted(np.sort(evidence), evidence), len(members)
        if "z" in rows:
            z = np.nan_to_num(rows["z"][members]).astype(float)
            p[members] = 2 * ndtr(-np.abs(z) / math.sqrt(max(_widening(z), 1) if len(z) >= _FEWEST else 1))
    order = np.argsort(p)[: np.isfinite(p).sum()]
    p[order] = np.minimum.accumulate((p[order] * len(order) / np.arange(1, len(order) + 1))[::-1])[::-1]
    return {"rank": rank, "among": among} | ({"fdr": p} if "z" in rows else {})


def common(rows: Rows) -> Values:
    """The rows of the common variants that have a z."""
    return np.flatnonzero((_minor(rows) >= COMMON) & np.isfinite(rows.get("z", np.nan)))


def inflation(rows: Rows) -> Inflation | None:
    """None if there are too few common variants to tell."""
    some = common(rows)
    return Inflation(_widening(rows["z"][some]), len(some)) if len(some) >= _FEWEST else None


@dataclass
class Tally:
    """What must be kept of a scan to sum it up: 16 bytes a variant, and the best row."""

    variants: int = 0
    unfitted: int = 0
    best: Rows | None = None
    _parts: list[Rows] = field(default_factory=list)

    def add(self, rows: Rows) -> None:
        evidence = np.nan_to_num(rows["log_bayes_factor"], nan=-np.inf)
        self.variants += len(evidence)
        self.unfitted += int(np.isinf(evidence).sum())
        self._parts.append({name: rows.get(name, evidence * np.nan).astype(np.float32) for name in _NEEDED})
        if evidence.max(initial=-np.inf) > (self.best["log_bayes_factor"][0] if self.best else -np.inf):
            self.best = take(rows, evidence.argmax(axis=0, keepdims=True))

    @property
    def rows(self) -> Rows:
        """The columns that ranks and inflation need."""
        self._parts = [joined(self._parts)]
        return self._parts[0]

    def __str__(self) -> str:
        text = counted(self.variants, "variant")
        text += f", of which {self.unfitted:,} could not be fitted." if self.unfitted else "."
        if best := self.best:
            evidence, s2, low, high = (best[name][0] for name in ("log_bayes_factor", "s2", "s2_low", "s2_high"))
            text += f" The strongest evidence is at {quote(name_of(best, 0))[1:-1]}: log Bayes factor {evidence:.1f}, "
            text += f"s₂ = {s2:.2g} (90% interval {low:.2g} to {high:.2g})."
        return text


def _minor(rows: Rows) -> Array:
    return np.minimum(rows["derived"], rows["chromosomes"] - rows["derived"]) / np.maximum(rows["chromosomes"], 1)


def _widening(z: Array) -> float:
    return float(np.median(z**2)) / _DRIFT_MEDIAN
