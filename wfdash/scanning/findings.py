"""A scan's rows held in memory, to plot and to search."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from wfdash.io.source import Source
from wfdash.model import InputError
from wfdash.plots.chart import Chart
from wfdash.plots.manhattan import Genome, genome, manhattan
from wfdash.plots.quantile import quantile
from wfdash.scanning.ranks import Inflation, common, inflation, ranked
from wfdash.scanning.rows import TEXTS, Rows, count, name_of, take
from wfdash.scanning.table import TableReader
from wfdash.scanning.transitions import Values

PEAK_BASES, HIT = 250_000, math.log(10)
_REGION = re.compile(r"(?:chr)?([^\s:]+):\s*(?:(\d+)(?:\s*[-–]\s*(\d+))?)?")


class Query(NamedTuple):
    """Which rows to list. `text` is part of an ID, or CHROM:, CHROM:POS or CHROM:FROM-TO."""

    text: str = ""
    least_evidence: float | None = None
    most_fdr: float | None = None
    peaks: bool = False
    sort: str = "log_bayes_factor"
    descending: bool = True


@dataclass(frozen=True, eq=False)
class Findings:
    """`rows` has two further columns: `place` is the position as a number, and `number` indexes `chromosomes`."""

    rows: Rows
    chromosomes: tuple[str, ...]
    finished: bool

    @classmethod
    def read(cls, source: Source, each: Callable[[int], Any] = int) -> "Findings":
        """`each` is told the number of rows so far, and may raise."""
        reader, store = TableReader(source), Collector()
        with source.blamed():
            for rows in reader:
                store.add(rows)
                each(store.count)
            if not store.count:
                raise InputError("the table has no rows. Run the scan again.")
        return store.findings(finished=reader.finished)

    def judged(self) -> "Findings":
        """With the slow properties ready, for a thread that must not wait."""
        _ = self.ranks, self.inflation, self.unfitted, self.genome
        return self

    @property
    def badge(self) -> str:
        return "" if self.finished else "Unfinished"

    @cached_property
    def ranks(self) -> Rows:
        return ranked(self.rows)

    @cached_property
    def inflation(self) -> Inflation | None:
        return inflation(self.rows)

    @cached_property
    def unfitted(self) -> int:
        return int(np.isnan(self.rows["log_bayes_factor"]).sum())

    @cached_property
    def genome(self) -> Genome:
        return genome(self.chromosomes, self.rows["number"], self.rows["place"])

    def manhattan(self, **options: Any) -> Chart:
        evidence, name = self.rows["log_bayes_factor"], partial(name_of, self.rows)
        empty = "No variant could be fitted. The table gives the reasons."
        return manhattan(self.genome, evidence, name, self.rows["s2"], empty=empty, badge=self.badge, **options)

    def quantile(self, **options: Any) -> Chart:
        if "z" not in self.rows:
            return quantile(np.empty(0), None, empty="Scan with --rank to see this", **options)
        z, factor = self.rows["z"][common(self.rows)], self.inflation and self.inflation.factor
        return quantile(z, factor, empty="No common variant", badge=self.badge, **options)

    def select(self, query: Query) -> tuple[Values, Values | None]:
        """The rows that answer, in order. With peaks they are the leaders, and their numbers of hits follow."""
        evidence, passed = self.rows["log_bayes_factor"], self._matching(query.text.strip())
        if query.most_fdr is not None and "z" in self.rows:
            passed &= self.ranks["fdr"] <= query.most_fdr
        if (least := query.least_evidence) is not None or (query.peaks and (least := HIT)):
            passed &= evidence >= least
        chosen, hits = self._peaks(np.flatnonzero(passed)) if query.peaks else (np.flatnonzero(passed), None)
        if query.sort == "hits":
            key = np.zeros(len(chosen)) if hits is None else hits
        elif query.sort == "frequency":
            key = self.rows["derived"][chosen] / np.maximum(self.rows["chromosomes"][chosen], 1)
        elif query.sort == "rank":
            key = self.ranks["rank"][chosen] / self.ranks["among"][chosen]
        elif query.sort == "fdr":
            key = self.ranks.get("fdr", -evidence)[chosen]
        else:
            key = (self.genome.x if query.sort == "position" else self.rows.get(query.sort, evidence))[chosen]
        order = np.argsort(-key if query.descending else key)
        return chosen[order], None if hits is None else hits[order]

    def _matching(self, text: str) -> Values:
        if not text:
            return np.ones(count(self.rows), bool)
        found = np.strings.find(self.rows["id"], text) >= 0
        if region := _REGION.fullmatch(text.replace(",", "").casefold()):
            name, start, end = region.groups()
            on = np.array([known.casefold().removeprefix("chr") == name for known in self.chromosomes])
            place = self.rows["place"]
            found |= on[self.rows["number"]] & (place >= float(start or 0)) & (place <= float(end or start or "inf"))
        return found

    def _peaks(self, hits: Values) -> tuple[Values, Values]:
        """The strongest hit left leads a peak, and takes those within `PEAK_BASES` of it."""
        hits = hits[np.isfinite(self.rows["place"][hits])]
        hits = hits[np.lexsort((self.rows["place"][hits], self.rows["number"][hits]))]
        gaps = np.where(np.diff(self.rows["number"][hits]), np.inf, np.diff(self.rows["place"][hits]))
        along = np.append(0, np.cumsum(gaps.clip(max=2 * PEAK_BASES)))[: len(hits)]
        starts, ends = np.searchsorted(along, along - PEAK_BASES), np.searchsorted(along, along + PEAK_BASES, "right")
        free, leaders, sizes = bytearray(b"\1" * len(hits)), [], []
        for k in np.argsort(-self.rows["log_bayes_factor"][hits]).tolist():
            if free[k]:
                leaders.append(k)
                sizes.append(free.count(1, starts[k], ends[k]))
                free[starts[k] : ends[k]] = bytes(int(ends[k] - starts[k]))
        return hits[leaders], np.array(sizes, int)


class Collector:
    """Rows as they arrive. One thread may add while others read the `findings` that they were given."""

    def __init__(self, expected: int = 0):
        self.count, self._expected = 0, expected
        self._rows: Rows = {}
        self._numbers: dict[str, int] = {}

    def add(self, rows: Rows) -> None:
        names, whole = (
            rows["chrom"].tolist(),
            np.strings.isdecimal(rows["pos"]) & (np.strings.str_len(rows["pos"]) < 16),
        )
        rows = {name: values if name in TEXTS else values.astype(np.float32) for name, values in rows.items()}
        rows["number"] = np.array([self._numbers.setdefault(name, len(self._numbers)) for name in names], np.int32)
        rows["place"] = np.where(whole, rows["pos"], "nan").astype(float)
        end = self.count + len(names)
        for name, values in rows.items():
            if end > len(column := self._rows.get(name, values[:0])):
                self._rows[name] = np.empty(end * 3 // 2 if end > self._expected else self._expected, values.dtype)
                self._rows[name][: self.count] = column[: self.count]
            self._rows[name][self.count : end] = values
        self.count = end

    def findings(self, *, finished: bool) -> Findings:
        return Findings(take(self._rows, slice(self.count)), tuple(self._numbers), finished)
