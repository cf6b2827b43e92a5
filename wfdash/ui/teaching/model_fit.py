"""The Model fit view: predicted counts beside the observed ones, and the prior behind the posterior."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import panel as pn
from scipy.special import bdtrc

from wfdash.plots import PLOTS, Chart, available
from wfdash.plots.predictive import shown_counts
from wfdash.plots.scene import Scene
from wfdash.results.predictive import SURPRISE, Predictive
from wfdash.results.wording import exact
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.parts.plot_pane import PlotPane
from wfdash.ui.tab.redrawing import Moment
from wfdash.ui.tab.state import State
from wfdash.ui.teaching.board import Board

_LEAD = "If the same dates were sampled again, would the fitted model expect counts like those you saw?"
_WAITING = "This shows once the analysis has a result."
_PLOTS = {
    "predictive": ("Predicted counts", ()),
    "marginals": ("Selection and its prior", ("prior", "alpha")),
    "age": ("The age and its prior", ("prior", "age")),
    "change": ("The time and its prior", ("prior", "timing")),
}


class Prediction(NamedTuple):
    years_ago: str
    observed: str
    predicted: str
    p_value: str
    surprising: bool


class ModelFitView(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._panel = Fragment("model_fit.html", css="teaching.css")
        plots = {
            key: PlotPane(state, title, help=terms, empty=_WAITING).follow(_with_prior(PLOTS[key]), "model_fit")
            for key, (title, terms) in _PLOTS.items()
        }
        self._board = Board(state, "model_fit", "Does the model fit?", _LEAD, self._panel, **plots)
        self._show(_check_of_nothing())
        state.paint(_check, self._show, view="model_fit", on=("posterior", "outdated"))

    def __panel__(self) -> Fragment:
        return self._board.__panel__()

    def _show(self, check: dict[str, Any]) -> None:
        self._panel.render(**check)
        self._board.hide({"age", "change"} - set(check["plots"]))


def verdict(check: Predictive) -> tuple[str, str]:
    """A sentence and its tone. A model that fits surprises on at most SURPRISE of the dates, so few prove little."""
    dates, odd = len(check.p_value), int(check.surprising.sum())
    if not odd:
        return "No count is surprising: the model could have produced these samples.", "success"
    found = f"{odd:,} of {dates:,} {'is' if odd == 1 else 'are'} surprising"
    if bdtrc(odd - 1, dates, SURPRISE) > SURPRISE and check.p_value.min() * dates > SURPRISE:
        return f"Among the counts, {found}, which chance alone can explain.", "info"
    return (
        f"Among the counts, {found}, more than chance explains. Check their dates and counts. Miscalls, "
        "migration, mixed populations, or selection that varied in a way that the model lacks can also do this.",
        "warning",
    )


def _with_prior(draw: Callable[[Scene], Chart]) -> Callable[[Scene], Chart]:
    return lambda scene: draw(replace(scene, show_prior=True))


def _check_of_nothing() -> dict[str, Any]:
    return {
        "rows": [],
        "plots": [],
        "verdict": (_WAITING, "info"),
        "pooled": False,
        "outdated": False,
        "level": SURPRISE,
    }


def _check(moment: Moment) -> dict[str, Any]:
    if (posterior := moment.posterior) is None:
        return _check_of_nothing()
    check = shown_counts(posterior)
    columns = np.round([check.years_ago, check.chromosomes, check.observed, *check.quantiles[[0, -1]]], 1)
    rows = [
        Prediction(
            date,
            f"{seen} of {size}",
            low if low == high else f"{low} to {high}",
            "<0.001" if p < 0.001 else f"{p:.{3 if p < 0.1 else 2}f}",
            bool(odd),
        )
        for (date, size, seen, low, high), p, odd in zip(
            (map(exact, row) for row in columns.T), check.p_value, check.surprising, strict=True
        )
    ]
    return _check_of_nothing() | {
        "rows": rows[::-1],
        "plots": available(posterior),
        "verdict": verdict(check),
        "pooled": len(rows) < len(posterior.analysis.dates),
        "outdated": moment.outdated,
    }
