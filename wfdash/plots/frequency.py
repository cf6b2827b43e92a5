"""The allele through time: its frequency, its age and the population's size."""

from dataclasses import replace

import numpy as np

from wfdash.plots import densities, style
from wfdash.plots.axes import Axis
from wfdash.plots.chart import Chart, Frame, Key, Look, Mark, band, joined, line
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
    marks = compressed(time, FREQUENCY_AXIS)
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
    rows = (4.4, 1.2, 1.3) if "age" in frames else (5.6, 1.3)
    return Chart(
        "Frequency path",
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
        "age": replace(age_frame(scene, follower(time), "Density"), main=True),
        "history": replace(history_frame(scene, time), cell=(1, 0)),
    }
    return Chart("Allele age", frames, (3, 1.3), badge=scene.badge, presentation=scene.presentation)


def _path(result: Result, time: Axis, alone: bool) -> dict[str, Mark]:
    x, (lowest, low, median, high, highest) = along(time, result.posterior.years_ago, result.posterior.bands)
    role, look = result.role, densities.outline(result, 2)
    if len(x) == 1:  # a standing variant seen on one date has a frequency but no path
        x = x + time.span * np.array([-0.015, 0.015])
    if role != "posterior":  # outlines only, since two tints would mix into grey
        edges = joined(np.column_stack(np.broadcast_arrays(x, row)) for row in (lowest, highest))
        return {f"{role} 5–95%": line(*edges, look._replace(size=1)), role: line(x, median, look, result.label)}
    return {
        f"{role} 5–95%": band(x, lowest, highest, Look(result.colour, alpha=_OUTER)),
        f"{role} 25–75%": band(x, low, high, Look(result.colour, alpha=_INNER)),
        f"{role} median": line(x, median, look, "Median" if alone else result.label),
    }


def _keys(scene: Scene) -> tuple[Key, ...]:
    if not scene.posterior:
        return ()
    colour = style.POSTERIOR
    inner = 1 - (1 - _OUTER) * (1 - _INNER)
    return Key("5–95%", "fill", Look(colour, alpha=_OUTER)), Key("25–75%", "fill", Look(colour, alpha=inner))
