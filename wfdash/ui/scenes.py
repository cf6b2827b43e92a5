"""From a moment of the tab's state to what a plot shows, and the word that says how far to trust it."""

from dataclasses import replace

from wfdash.model import Analysis, History
from wfdash.plots.scene import BADGES
from wfdash.plots.scene import Scene as PlotScene
from wfdash.results.posterior import Posterior
from wfdash.ui.frames import Scene


def plot_scene(scene: Scene) -> PlotScene | None:
    """While an entry is invalid, the valid ones are still drawn. None if there is nothing at all to draw."""
    analysis = scene.analysis
    if analysis is None:
        if scene.posterior:
            analysis = scene.posterior.analysis
        elif scene.samples:
            analysis = Analysis(
                samples=scene.samples[:1], history=History.constant(1), generation_time=1, reference_size=1
            )
        else:
            return None
        analysis = replace(
            analysis, samples=scene.samples or analysis.samples, history=scene.history or analysis.history
        )
    return PlotScene(
        analysis,
        scene.posterior,
        scene.pinned,
        "s" if scene.scale == "s" else "alpha",
        show_check=scene.show_check,
        show_prior=scene.show_prior,
        show_truth=not scene.hide_truth,
        presentation=scene.presentation,
        stale=scene.outdated,
    )


def badge(posterior: Posterior | None, outdated: bool, previewing: bool = False) -> tuple[str, str]:
    """The word and its tone. A finished run has none."""
    if posterior is None:
        return "", ""
    if outdated:
        return ("Updating", "info") if previewing else ("Out of date", "warning")
    if posterior.status in BADGES:
        return BADGES[posterior.status], "info" if posterior.status in ("preview", "running") else "warning"
    return ("Refined preview", "info") if posterior.engine == "grid" else ("", "")
