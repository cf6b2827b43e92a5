"""A posterior's summary, draws, bands and checks as CSV. Numbers are written in full, to read back exactly."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from wfdash.io.export.options import TABLES, one_of, s_name
from wfdash.model.parameters import PARAMETERS
from wfdash.plots.style import plain
from wfdash.results.agreement import at_dates
from wfdash.results.density import mode
from wfdash.results.modes import DISFAVOURED, FAVOURED, OVERDOMINANT, UNDERDOMINANT, selection_modes
from wfdash.results.posterior import QUANTILES, Posterior
from wfdash.results.priors import is_selection

Cells = Sequence[object]

_LEVELS = [f"q{100 * level:02.0f}" for level in QUANTILES]
_SUMMARY = ["analysis", "engine", "status", "quantity", "years_ago", "estimate", "mode", *_LEVELS, "ess", "rhat"]
_MODES = {
    FAVOURED: "p_directional_for",
    DISFAVOURED: "p_directional_against",
    OVERDOMINANT: "p_overdominant",
    UNDERDOMINANT: "p_underdominant",
}


def to_bytes(posterior: Posterior, table: str, pinned: Posterior | None = None) -> bytes:
    """One of TABLES. The summary has rows for `pinned` too."""
    rows: Iterable[Cells]
    match one_of("table", table, TABLES):
        case "summary":
            rows = [_SUMMARY, *(row for result in (posterior, pinned) if result for row in _summary(result))]
        case "draws":
            rows = _draws(posterior)
        case "checks":
            rows = _checks(posterior)
        case _:
            rows = [["years_ago", *_LEVELS], *np.column_stack([posterior.years_ago, posterior.bands.T]).tolist()]
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(rows)
    text = file.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read other scripts


def _quantities(posterior: Posterior) -> list[tuple[str, str, float]]:
    """(name, parameter, factor): each α, each as s, and then the times."""
    alphas = [name for name in posterior.parameters if is_selection(name)]
    as_s = [(s_name(name), name, posterior.analysis.units.to_s(1.0)) for name in alphas]
    own = [(name, name, 1.0) for name in posterior.parameters]
    return own[: len(alphas)] + as_s + own[len(alphas) :]


def _checks(posterior: Posterior) -> Iterator[Cells]:
    """A row for each model, and for each changed assumption."""
    assert posterior.robustness is not None
    models, sensitivity = posterior.robustness
    names = [s_name(name) for name in PARAMETERS]
    yield [
        "table",
        "fit",
        "status",
        "log_bayes_factor",
        *(f"{name}_{level}" for name in names for level in _LEVELS[::2]),
    ]
    fits = [("models", name, fit) for name, fit in models.items()]
    fits += [("sensitivity", "as fitted", posterior), *(("sensitivity", change, fit) for _, change, fit in sensitivity)]
    for table, label, fit in fits:
        found = {name: (factor * fit.quantiles(of)[::2]).tolist() for name, of, factor in _quantities(fit)}
        cells = (value for name in names for value in found.get(name, [None] * 3))
        yield [table, _inert(label), fit.status, fit.log_bayes_factor, *cells]


def _draws(posterior: Posterior) -> Iterator[Cells]:
    draws, units = posterior.draws, posterior.analysis.units
    chain, draw = np.indices(draws["alpha2"].shape) + 1
    columns: dict[str, Any] = {"chain": chain, "draw": draw}
    columns |= {name: draws[of] if name == of else units.to_s(draws[of]) for name, of, _ in _quantities(posterior)}
    columns["log_likelihood"] = draws["log_likelihood"]
    yield list(columns)
    yield from zip(*(values.ravel().tolist() for values in columns.values()), strict=True)


def _summary(posterior: Posterior) -> Iterator[Cells]:
    analysis = posterior.analysis
    about = [_inert(analysis.name), posterior.engine, posterior.status]

    def row(quantity: str, *values: float | None, years_ago: float | None = None) -> Cells:
        cells = [None if value is None or not math.isfinite(value) else float(value) for value in (years_ago, *values)]
        return [*about, quantity, *cells, *[None] * (len(_SUMMARY) - len(about) - len(cells) - 1)]

    for quantity, name, factor in _quantities(posterior):
        quantiles, peak = factor * posterior.quantiles(name), factor * mode(posterior, name)
        yield row(quantity, quantiles[2], peak, *quantiles, *posterior.diagnostics.get(name, ()))
    for date, quantiles in zip(analysis.dates, at_dates(posterior, posterior.bands), strict=True):
        yield row("frequency", quantiles[2], None, *quantiles, years_ago=date)
    for name, probability in selection_modes(posterior).items():
        yield row(_MODES[name], probability)
    for name in ("p_lost", "p_fixed", "log_bayes_factor"):
        yield row(name, getattr(posterior, name))


def _inert(text: str) -> str:
    """A user's text, which no spreadsheet will take for a formula."""
    text = plain(text, 2000)
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
