"""Each plot is a pure function that returns a `Chart`, cheap enough to call for every frame and safe in any thread."""

from collections.abc import Callable

from wfdash.plots.chart import Chart
from wfdash.plots.frequency import age, frequency
from wfdash.plots.predictive import predictive
from wfdash.plots.scene import Scene
from wfdash.plots.selection import marginals, selection
from wfdash.plots.traces import traces

PLOTS: dict[str, Callable[[Scene], Chart]] = {
    "frequency": frequency,
    "selection": selection,
    "marginals": marginals,
    "age": age,
    "traces": traces,
    "predictive": predictive,
}

__all__ = ["PLOTS", "Chart", "Scene"]
