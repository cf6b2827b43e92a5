"""From a tab's state to the charts that show it."""

from dataclasses import replace
from typing import Any

from wfdash.plots import PLOTS, Chart, Scene
from wfdash.plots.chart import empty


def scene_of(state: Any, *, run: bool = False) -> Scene | None:
    """What `state`, or a frame's snapshot of it, shows: its `run` in place of the preview if asked.

    While some entry is invalid, the valid samples and history stand in. There is no scene without any analysis.
    """
    posterior, stale = (state.fit, state.fit_outdated) if run else (state.posterior, state.outdated)
    analysis = state.analysis
    if analysis is None and (last := state.posterior or state.fit):
        analysis = replace(
            last.analysis,
            samples=state.samples or last.analysis.samples,
            history=state.history or last.analysis.history,
        )
    if analysis is None:
        return None
    return Scene(
        analysis,
        posterior,
        state.pinned,
        state.scale,
        state.show_check,
        state.show_prior,
        not state.hide_truth,
        state.presentation,
        stale,
    )


def chart_of(name: str, state: Any) -> Chart:
    """One of PLOTS. Any thread may call this with a snapshot."""
    scene = scene_of(state, run=name == "traces")
    return PLOTS[name](scene) if scene else empty("Enter samples, a history and settings to see this plot")
