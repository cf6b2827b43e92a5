"""The posterior in plain words."""

import textwrap
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from wfdash.model import InputError
from wfdash.model.parameters import PARAMETERS
from wfdash.results import check_tables, findings
from wfdash.results.agreement import agrees
from wfdash.results.density import mode
from wfdash.results.modes import selection_modes
from wfdash.results.naming import model_name
from wfdash.results.posterior import Posterior
from wfdash.results.priors import is_selection
from wfdash.results.table import CheckTable
from wfdash.results.verdict import Verdict, too_early, verdict
from wfdash.results.warnings import warnings
from wfdash.results.wording import as_s, exact, percent, rounded, tenths

_SCALES = ("alpha", "s")
_CHANGES = {"starts": "Start (years ago)", "stops": "End (years ago)"}


class Estimate(NamedTuple):
    """A parameter's median, mode and central 90% interval."""

    name: str
    label: str
    median: float
    mode: float
    low: float
    high: float

    @property
    def cells(self) -> tuple[str, str, str, str]:
        """The label, median, mode and interval as text, with enough digits to tell the interval's ends apart."""
        if self.low == self.high == 0:  # α₁ of a recessive allele
            return self.label, "0", "0", "fixed by h = 0"
        spread = (self.high - self.low) / (max(abs(self.low), abs(self.high)) or 1)
        digits = 3 if spread > 0.05 or spread == 0 else 4 if spread > 0.005 else 5
        median, peak, low, high = (rounded(value, digits) for value in (self.median, self.mode, self.low, self.high))
        return self.label, median, peak, f"{low} to {high}"


@dataclass(frozen=True, repr=False)
class Reading:
    """All text is plain, and a line that does not apply is empty. `modes` holds probabilities, largest first.

    `warnings` call for action, and `details` do not. `tables` are those of the check, if the posterior has one.
    """

    headline: str
    estimates: tuple[Estimate, ...]
    modes: dict[str, float]
    fate: str
    bayes_factor: str
    bayes_note: str
    self_check: str
    warnings: tuple[str, ...]
    details: tuple[str, ...] = ()
    tables: tuple[CheckTable, ...] = ()

    def __repr__(self) -> str:
        rows = [("", "Median", "Peak", "90% interval"), *(estimate.cells for estimate in self.estimates)]
        table = [f"  {label:<18}{median:>11} {peak:>11}   {interval}" for label, median, peak, interval in rows]
        modes = [f"  {name:<29}{percent(probability):>5}" for name, probability in self.modes.items()]
        opening = [textwrap.fill(text, 100) for text in (self.headline, " ".join(self.details))]
        prose = [self.fate, f"{self.bayes_factor} {self.bayes_note}".strip(), self.self_check]
        prose += [f"Warning: {warning}" for warning in self.warnings]
        blocks = [*opening, "\n".join(table), "\n".join(["Mode in this fit, if selection acted"] * bool(modes) + modes)]
        blocks += [textwrap.fill(text, 100) for text in prose]
        return "\n\n".join(filter(None, [*blocks, *map(str, self.tables)]))


def read(posterior: Posterior, scale: Literal["alpha", "s"] = "alpha") -> Reading:
    """The posterior in plain words: print it, or use its `headline`, `details`, `estimates`, `warnings` and `tables`.

    Overdominance, or a start or end of selection, is claimed only of a posterior from `fit(..., check=True)`.

    :param posterior: from `fit` or `load`.
    :param scale: "alpha" gives selection as α = 2·N₀·s, and "s" as the gain in fitness each generation.

    >>> import wfdash
    >>> wfdash.read(wfdash.fit("lct-britain", engine="grid")).headline
    'Very strong evidence of selection: the allele was favoured (probability >99%).'
    """
    if scale not in _SCALES:
        raise InputError(f'scale must be "alpha" or "s", not {scale!r}.')
    found = verdict(posterior)
    unread = found and found.says_little and posterior.analysis.model.ascertainment == "seen"  # they are the prior's
    return Reading(
        headline=findings.headline(posterior, found),
        details=tuple(as_s(text) if scale == "s" else text for text in findings.details(posterior, found)),
        estimates=tuple(_estimate(posterior, name, scale) for name in posterior.parameters),
        modes={} if unread or too_early(posterior) else selection_modes(posterior),
        fate=_fate(posterior),
        bayes_factor=_bayes_factor(found) if found else "",
        bayes_note=_bayes_note(posterior) if found else "",
        self_check="Self-check passed: the sampler and the grid agree." if agrees(posterior) else "",
        warnings=tuple(warnings(posterior, found, scale)),
        tables=(check_tables.best_fit(found), check_tables.dependence(found)) if found and posterior.robustness else (),
    )


def estimates(posterior: Posterior) -> tuple[Estimate, ...]:
    """Selection on both scales, and then the times."""
    names = posterior.parameters
    selection = [_estimate(posterior, name, scale) for scale in _SCALES for name in names if is_selection(name)]
    return (*selection, *(_estimate(posterior, name, "s") for name in names if not is_selection(name)))


def _estimate(posterior: Posterior, name: str, scale: str) -> Estimate:
    low, _, median, _, high = posterior.quantiles(name)
    values, label = np.array([median, mode(posterior, name), low, high]), PARAMETERS[name].label
    if name == "change_years":
        label = _CHANGES[posterior.analysis.model.timing]
    elif not is_selection(name):
        label += " (years)"
    elif scale == "s":
        values, label = posterior.analysis.units.to_s(values), as_s(label)
    return Estimate(name, label, *values.tolist())


def _fate(posterior: Posterior) -> str:
    fates = [(p, fate) for p, fate in ((posterior.p_lost, "lost"), (posterior.p_fixed, "fixed")) if p >= 0.005]
    chances = ", and ".join(f"{fate} with probability {percent(p)}" for p, fate in fates)
    return f"By the latest sample the allele was {chances}." if fates else ""


def _bayes_factor(found: Verdict) -> str:
    """Of the fit itself. It names the model if the headline speaks of a better one, and the premise if that is all."""
    evidence, analysis = found.own, found.current.fit.analysis
    selection = "selection" if found.ranking[0].current else f"this fit ({model_name(analysis.model)})"
    if abs(evidence) < 0.05:
        return f"Log Bayes factor 0.0: the data favour neither {selection} nor drift alone."
    power = abs(evidence) / np.log(10)
    superscript = str(round(power)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    odds = rounded(10**power, 2) if power < 6 else f"about 10{superscript}"
    winner = f"{selection} over drift alone" if evidence >= 0 else f"drift alone over {selection}"
    if len(analysis.dates) == 1:
        return f"Log Bayes factor {tenths(evidence)}: it comes from the model's assumptions, as no change was observed."
    premise = "if the allele is new, " * any(each.kind == "origin" and each.overturns for each in found.shifts)
    return f"Log Bayes factor {tenths(evidence)}: {premise}the data favour {winner} by {odds} to 1."


def _bayes_note(posterior: Posterior) -> str:
    analysis, survival = posterior.analysis, ""
    if analysis.model.origin == "mutation" and analysis.model.ascertainment == "none":
        standing = posterior.standing_log_bayes_factor
        alone = (
            ""
            if standing is None or posterior.robustness
            else f": for a standing variant it is about {tenths(standing)}"
        )
        survival = f" It also counts the mutation's survival{alone}."
    return (
        f"It depends on the prior for α (Cauchy, scale {exact(analysis.model.prior_scale)}, within "
        f"±{exact(analysis.alpha_bound)}): a wider one usually lowers it.{survival}"
    )
