"""A scan's evidence for selection along the genome."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from wfdash.plots import style
from wfdash.plots.axes import Axis, round_limits
from wfdash.plots.chart import Chart, Frame, Look, Mark, message, points, segments, text

TITLE = "Evidence for selection"
_COLOURS = (style.POSTERIOR, style.CHAINS[4])  # for chromosomes in turn
_TIPPED = 1000  # only the highest points have a tip, so that what is sent to the page stays small
_MOST_TICKS = 30


class Point(NamedTuple):
    """`row` is the variant's place in its file, which a click reports."""

    row: int
    chromosome: str
    position: float
    log_bayes_factor: float
    name: str
    s: float


class Genome(NamedTuple):
    """An axis with the chromosomes side by side. A position lies at `scale` times itself, plus its offset."""

    axis: Axis
    offsets: dict[str, float]
    scale: float


def genome(sites: Iterable[tuple[str, float]]) -> Genome:
    """Room for every (chromosome, position), so that the axis holds still while a scan fills it."""
    spans: dict[str, tuple[float, float]] = {}
    for chromosome, position in sites:
        low, high = spans.get(chromosome, (position, position))
        spans[chromosome] = min(low, position), max(high, position)
    if len(spans) <= 1:
        name, (low, high) = next(iter(spans.items()), ("", (0.0, 1e6)))
        scale, unit = (1e-6, "Mb") if high >= 1e6 else (1.0, "bp")
        margin = 0.02 * (high - low) or 1000
        label = f"Position on {'' if name.lower().startswith('chr') else 'chromosome '}{style.plain(name, 30)} ({unit})"
        axis = Axis((low - margin) * scale, (high + margin) * scale, label if spans else "Position", count=7)
        return Genome(axis, {name: 0.0}, scale)
    total = sum(high - low for low, high in spans.values()) or 1
    gap, reached = max(total / 100 / max(len(spans) / 25, 1), total / len(spans) / 10), 0.0
    offsets, ticks = {}, []
    for name, (low, high) in spans.items():
        offsets[name] = reached + gap - low
        ticks.append((reached + gap + (high - low) / 2, style.plain(name.removeprefix("chr"), 10)))
        reached += gap + high - low
    shown = tuple(ticks[:: -(-len(ticks) // _MOST_TICKS)])
    return Genome(Axis(0, reached + gap, "Chromosome", ticks=shown), offsets, 1.0)


def manhattan(
    found: Sequence[Point], layout: Genome, *, empty: str = "", badge: str = "", presentation: bool = False
) -> Chart:
    """A point for each variant, with the highest named. `empty` is said while there is none."""
    heights = np.array([point.log_bayes_factor for point in found])
    low, high = round_limits(heights.min(initial=-2), 1.06 * heights.max(initial=5))
    x, y = layout.axis, Axis(low, high, "Log Bayes factor against neutrality")
    marks: dict[str, Mark] = {"neutral": segments(x.start, 0, x.end, 0, Look(style.RULE, 1))}
    ranked = sorted(found, key=lambda point: point.log_bayes_factor, reverse=True)
    turn = {name: number % 2 for number, name in enumerate(layout.offsets)}
    for number, colour in enumerate(_COLOURS):
        for name, part in (("rest", ranked[_TIPPED:]), ("top", ranked[:_TIPPED])):
            own = [point for point in part if turn[point.chromosome] == number]
            more = {"tip": [_tip(point) for point in own]} if name == "top" else {}
            marks[f"{name} {number}"] = _points(own, layout, Look(colour, 7, alpha=0.85), **more)
    if ranked:
        best = marks["best"] = _points(ranked[:1], layout, Look(style.PINNED, 10), tip=[_tip(ranked[0])])
        at = float(best.columns["x"][0])
        left = at > x.at(0.5)
        look = Look(style.INK, 12, align="right" if left else "left")
        name = style.plain(ranked[0].name, 40)
        marks["best name"] = text(at + x.span * (-0.012 if left else 0.012), ranked[0].log_bayes_factor, [name], look)
    else:
        marks["empty"] = message(x, y, empty)
    frames = {"manhattan": Frame(x, y, marks, grid=True)}
    return Chart(TITLE, frames, badge=badge, presentation=presentation)


def _points(found: Sequence[Point], layout: Genome, look: Look, **more: list[str]) -> Mark:
    x = [point.position * layout.scale + layout.offsets[point.chromosome] for point in found]
    rows = np.array([point.row for point in found], np.int32)
    return points(x, [point.log_bayes_factor for point in found], look, row=rows, **more)  # type: ignore[arg-type]


def _tip(point: Point) -> str:
    return f"{style.plain(point.name, 40)}: log Bayes factor {point.log_bayes_factor:.1f}, s₂ = {point.s:.2g}"
