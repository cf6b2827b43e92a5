"""The two tables of a check."""

from collections.abc import Iterator

from wfdash.model.parameters import PARAMETERS
from wfdash.results.naming import interval, median, model_label
from wfdash.results.posterior import Posterior
from wfdash.results.priors import free_parameters
from wfdash.results.table import CheckTable, Line
from wfdash.results.verdict import MARGIN, SOME, Verdict
from wfdash.results.wording import as_s, capitalised, exact, tenths

_HEADINGS = {"change_years": "Change"}


def best_fit(verdict: Verdict) -> CheckTable:
    """Drift is marked unless there is some evidence against it."""
    drift = verdict.evidence < SOME
    ranked = [(0.0, Line(("Drift alone", "0.0", "0", ""), marked=drift and not verdict.says_little))]
    for each in verdict.ranking:
        fit, marked = each.fit, each is verdict.lead and not drift and not verdict.says_little
        s2 = f"{median(fit, 'alpha2')} ({interval(fit, 'alpha2')})"
        cells = model_label(fit.analysis.model), _evidence(fit, each.evidence), s2, ", ".join(_also(fit))
        ranked.append((each.evidence, Line(cells, marked, each.current, fit.analysis)))
    rows = tuple(row for _, row in sorted(ranked, key=lambda pair: -pair[0]))
    note = (
        f"Marked: the model to report. A richer model is established only if it beats drift and all simpler ones by "
        f"{MARGIN:g}. Free dominance is the richest."
    )
    note = "The allele is too rare to choose among these." if verdict.says_little else note
    note += " Times are years ago" + ", and samples are at their midpoints" * verdict.lead.fit.analysis.dates_vary + "."
    return CheckTable("What fits best", ("Model", "Log BF", "s₂ (90% interval)", "Also"), rows, note + _rough(rows))


def _also(fit: Posterior) -> Iterator[str]:
    model = fit.analysis.model
    if model.dominance is None:
        yield f"s₁ {median(fit, 'alpha1')}"
    if model.timing != "constant":
        when = median(fit, "change_years") if "change_years" in fit.draws else exact(fit.analysis.change_range[0])
        yield f"{'from' if model.timing == 'starts' else 'until'} {when}"


def dependence(verdict: Verdict) -> CheckTable:
    posterior = verdict.current.fit
    names = free_parameters(posterior.analysis)

    def cells(label: str, fit: Posterior, evidence: float) -> tuple[str, ...]:
        return label, _evidence(fit, evidence), *(median(fit, name) if name in fit.draws else "" for name in names)

    rows = [
        Line(
            cells(
                "As fitted" + ", at midpoints" * (verdict.own != verdict.current.evidence),
                posterior,
                verdict.current.evidence,
            ),
            current=True,
        )
    ]
    for each in verdict.shifts:
        if each.fit:
            matters = each.overturns or each.reveals or bool(each.moves)
            rows.append(
                Line(cells(capitalised(each.change), each.fit, each.evidence), matters, False, each.fit.analysis)
            )
    note = (
        "Medians, for the model fitted. Marked: it changes the conclusion, or takes a median out of its 90% interval."
    )
    if posterior.analysis.model.origin == "standing" and any(each.kind == "origin" for each in verdict.shifts):
        note += " A new mutation is never marked: any allele that is already common can look selected as one."
    columns = ("Assumption", "Log BF", *(_HEADINGS.get(name, as_s(PARAMETERS[name].label)) for name in names))
    return CheckTable("What it depends on", columns, tuple(rows), note + _rough(tuple(rows)))


def _evidence(fit: Posterior, evidence: float) -> str:
    return "≈" * (fit.status == "unresolved") + tenths(evidence)


def _rough(rows: tuple[Line, ...]) -> str:
    return " ≈ marks a fit that the grid could not resolve." * any(row.cells[1].startswith("≈") for row in rows)
