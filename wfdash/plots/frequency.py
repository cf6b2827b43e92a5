"""The allele through time: its frequency, its age and the population's size."""

from dataclasses import replace

import numpy as np

from wfdash.plots import densities, style
from wfdash.plots.axes import Axis
from wfdash.plots.chart import Chart, Frame, Key, Look, Mark, band, line
from wfdash.plots.samples import sample_marks
from wfdash.plots.scene import Result, Scene
from wfdash.plots.timeline import (
    FREQUENCY_AXIS,
    age_frame,
    along,
    compressed,
    follower,
    history_frame,
    knee_of,
    scene_axis,
)

_OUTER, _INNER = 0.14, 0.24


def frequency(scene: Scene) -> Chart:
    """The path's median and bands with the samples, above the age's density and the history."""
    time = scene_axis(scene)
    marks = compressed(time, FREQUENCY_AXIS, labelled=True)
    for result in scene.results:
        marks |= _path(result, time, alone=len(scene.results) == 1)
    if scene.truth and scene.truth.path:
        x, (y,) = along(time, *np.array(scene.truth.path).T)
        marks["truth"] = line(x, y, Look(style.TRUTH, 1.6), "Truth")
    marks |= sample_marks(scene.analysis.samples, knee_of(time))
    frames = {"frequency": Frame(follower(time), FREQUENCY_AXIS, marks, grid=True)}
    analyses = [scene.analysis, *(result.posterior.analysis for result in scene.results)]
    if any(analysis.model.origin == "mutation" for analysis in analyses):
        frames["age"] = replace(age_frame(scene, follower(time)), cell=(1, 0))
    frames["history"] = replace(history_frame(scene, time), cell=(len(frames), 0))
    rows = (5, 1.2, 1.2) if "age" in frames else (6.2, 1.2)
    return Chart(
        "Allele frequency",
        frames,
        rows,
        badge=scene.badge,
        presentation=scene.presentation,
        keys=_keys(scene),
        aspect=1.0,
    )


def age(scene: Scene) -> Chart:
    """The age's density above the history."""
    time = scene_axis(scene)
    frames = {
        "age": replace(top := age_frame(scene, follower(time), "Density"), main=True),
        "history": replace(history_frame(scene, time), cell=(1, 0)),
    }
    frames["age"] = replace(frames["age"], marks={**compressed(time, top.y, labelled=True), **top.marks})
    return Chart("Allele age", frames, (3, 1.3), badge=scene.badge, presentation=scene.presentation)


def _path(result: Result, time: Axis, alone: bool) -> dict[str, Mark]:
    x, (lowest, low, median, high, highest) = along(time, result.posterior.years_ago, result.posterior.bands)
    role, look = result.role, densities.outline(result, 2)
    if len(x) == 1:  # a standing variant seen on one date has a frequency but no path
        x = x + time.span * np.array([-0.015, 0.015])
    if role == "check":
        rows = np.array([np.broadcast_to(row, x.shape) for row in (lowest, median, highest)])
        edges = line(np.tile(np.r_[x, np.nan], 3), np.pad(rows, ((0, 0), (0, 1))).ravel(), look._replace(size=1.5))
        return {role: replace(edges, label=result.label)}
    marks = {f"{role} 5–95%": band(x, lowest, highest, Look(result.colour, alpha=_OUTER))}
    marks[f"{role} 25–75%"] = band(x, low, high, Look(result.colour, alpha=_INNER if role == "posterior" else _OUTER))
    return marks | {f"{role} median": line(x, median, look, "Median" if alone else result.label)}


def _keys(scene: Scene) -> tuple[Key, ...]:
    if not scene.results:
        return ()
    colour = style.MUTED if scene.pinned else style.POSTERIOR
    inner = 1 - (1 - _OUTER) * (1 - _INNER)
    return Key("5–95%", "fill", Look(colour, alpha=_OUTER)), Key("25–75%", "fill", Look(colour, alpha=inner))
