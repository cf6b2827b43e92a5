"""Reasons not to take a posterior at face value."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from wfdash.results.agreement import agrees, discrepancies
from wfdash.results.diagnostics import MAX_RHAT
from wfdash.results.posterior import Posterior
from wfdash.results.priors import free_parameters, prior_cdf, support
from wfdash.results.wording import LABELS, exact, listed, percent, rounded

_LEANING = 0.01  # of the posterior, in the tenth of the range next to a bound
_LIKE_PRIOR = 0.12  # the largest gap between the two distribution functions
_LARGE_S = 0.1
_SMALL_SIZE = 50


def warnings(posterior: Posterior, scale: str = "alpha") -> list[str]:
    """All of them, the gravest first. Each is plain text that opens with a sentence that can stand alone."""
    bounds = partial(_bounds, scale=scale)
    checks = (_unfinished, _self_check, _one_date, _origin, bounds, _weak_data, _wide_prior, _diffusion, _ranges)
    texts = dict.fromkeys([*(text for check in checks for text in check(posterior)), *posterior.notes])
    return [text.replace("α₁", "s₁").replace("α₂", "s₂") if scale == "s" else text for text in texts]


def rests_on_origin(posterior: Posterior) -> bool:
    """Whether the evidence of selection all but vanishes if the allele need not be a new mutation."""
    evidence, standing = posterior.log_bayes_factor, posterior.standing_log_bayes_factor
    return evidence is not None and standing is not None and standing < min(2, evidence - 1.5)


def _unfinished(posterior: Posterior) -> Iterator[str]:
    if posterior.status == "time limit":
        yield f"Not converged: the time limit ended the run. {_shortfall(posterior)} Run it for longer."
    elif posterior.status == "stopped" and posterior.engine == "grid":
        yield "Unfinished: the grid was stopped before it was refined. These numbers are from a coarse solution."
    elif posterior.status == "stopped":
        yield f"Unfinished: the run was stopped. {_shortfall(posterior)}".strip()
    elif posterior.status == "unresolved":
        yield "The grid could not resolve this posterior, so its numbers are rough. Run the sampler instead."


def _shortfall(posterior: Posterior) -> str:
    diagnostics, target, reasons = posterior.diagnostics, posterior.target_ess or 0, []
    if not diagnostics or not all(np.isfinite(diagnostic).all() for diagnostic in diagnostics.values()):
        return "There are too few draws to judge convergence."
    slowest = min(diagnostics, key=lambda name: diagnostics[name].ess)
    if posterior.ess < target:
        reasons.append(f"{LABELS.get(slowest, slowest)} has {posterior.ess:,.0f} effective draws of {target:,.0f}")
    worst = max(diagnostics, key=lambda name: diagnostics[name].rhat)
    if (rhat := diagnostics[worst].rhat) >= MAX_RHAT:
        reasons.append(f"the chains disagree on {LABELS.get(worst, worst)} (R-hat {rhat:.3f}, not under {MAX_RHAT})")
    return f"So far, {listed(reasons)}." if reasons else ""


def _self_check(posterior: Posterior) -> Iterator[str]:
    if posterior.check is None:
        return
    if posterior.check.status == "unresolved":
        yield "No self-check was possible. The grid could not resolve this posterior, so the Bayes factor is rough."
    elif agrees(posterior) is False:
        worst = discrepancies(posterior, posterior.check)[0]
        yield (
            f"The self-check failed: the sampler and the grid disagree on {worst.quantity}. They differ by "
            f"{worst.gap:.3f} in probability, where Monte Carlo error allows {worst.allowed:.3f}. Run again with "
            "another seed and more draws, and trust neither until they agree."
        )


def _one_date(posterior: Posterior) -> Iterator[str]:
    if len(posterior.analysis.dates) == 1:
        mutation = " and from the mutation's having survived" * (posterior.analysis.model.origin == "mutation")
        yield (
            "All samples are from one date. They show no change in frequency, so what is said of selection comes "
            f"from the prior{mutation}. Add samples from other dates."
        )


def _origin(posterior: Posterior) -> Iterator[str]:
    if rests_on_origin(posterior) and len(posterior.analysis.dates) > 1:
        standing = f"{posterior.standing_log_bayes_factor:.1f}".replace("-", "−")
        yield (
            "The evidence rests on the allele being a new mutation. The model credits selection with its surviving and "
            "becoming common within the age limit, as it would for most common neutral alleles. For a standing variant "
            f"the log Bayes factor is about {standing}. Unless you know that the allele is young, choose that origin."
        )


def _bounds(posterior: Posterior, scale: str) -> Iterator[str]:
    analysis = posterior.analysis
    for name in free_parameters(analysis):
        draws, (low, high) = posterior.draws[name], support(analysis, name)
        if name == "age_years":
            if (share := np.mean(draws > high - 0.1 * (high - low))) > _LEANING:
                yield (
                    f"The age leans on its limit of {exact(high)} years. {percent(share)} of the posterior lies in "
                    "the last tenth of the range, so the allele may be older. Raise the age limit to see what moves."
                )
            continue
        for bound, side in ((high, "upper"), (low, "lower")):
            if (share := np.mean(draws / bound > 0.9)) > _LEANING:
                alpha, s = exact(bound), rounded(analysis.units.to_s(bound), 2)
                shown, other = (s, f"α = {alpha}") if scale == "s" else (alpha, f"s = {s}")
                yield (
                    f"{LABELS[name]} leans on its bound of {shown}. {percent(share)} of the posterior lies "
                    f"within a tenth of it, so the bound ({other}), not the data, "
                    f"sets the {side} limit. Raise the bound on α to see what moves."
                )


def _weak_data(posterior: Posterior) -> Iterator[str]:
    levels = np.arange(1, 50) / 50
    weak = [
        LABELS[name]
        for name in free_parameters(posterior.analysis)
        if np.abs(prior_cdf(posterior.analysis, name, np.quantile(posterior.draws[name], levels)) - levels).max()
        < _LIKE_PRIOR
    ]
    if weak:
        yield f"The data say little about {listed(weak)}. The posterior is close to the prior, and will move with it."


def _wide_prior(posterior: Posterior) -> Iterator[str]:
    """Lindley's paradox."""
    if posterior.log_bayes_factor is None or posterior.log_bayes_factor > -1:
        return
    names = [name for name in free_parameters(posterior.analysis) if name != "age_years"]
    if clear := [LABELS[name] for name in names if np.prod(posterior.quantiles(name)[[0, -1]]) > 0]:
        yield (
            f"Weak selection is not ruled out. The 90% interval excludes 0 for {listed(clear)}, yet the Bayes factor "
            "favours drift, because the prior expects much stronger selection. Try a smaller prior scale."
        )


def _diffusion(posterior: Posterior) -> Iterator[str]:
    analysis = posterior.analysis
    s = analysis.units.to_s(np.maximum(np.abs(posterior.draws["alpha1"]), np.abs(posterior.draws["alpha2"])))
    if (share := np.mean(s > _LARGE_S)) > 0.25:
        yield (
            f"Selection may be too strong for the diffusion model. |s| exceeds {_LARGE_S} with probability "
            f"{percent(share)}, and the model assumes small changes each generation, so read s as approximate."
        )
    youngest, oldest = analysis.dates[0], analysis.dates[-1]
    if "age_years" in posterior.draws:
        oldest = float(np.quantile(posterior.draws["age_years"], 0.95))
    changes = analysis.history.changes
    years = np.clip(np.r_[youngest, changes, np.nextafter(changes, 0), oldest], youngest, max(oldest, youngest))
    if (size := float(analysis.history.size_at(years).min())) < _SMALL_SIZE:
        yield (
            f"The population may be too small for the diffusion model. It falls to {exact(round(size))} while the "
            f"allele is followed, and below about {_SMALL_SIZE} the model only approximates drift."
        )


def _ranges(posterior: Posterior) -> Iterator[str]:
    ranges = [sample.date_range for sample in posterior.analysis.samples if sample.date_range]
    if widths := [oldest - youngest for youngest, oldest in ranges if oldest > youngest]:
        count = "1 sample has" if len(widths) == 1 else f"{len(widths):,} samples have"
        yield (
            f"Date ranges are fitted at their midpoints. {count} a range, up to {rounded(max(widths))} years wide, "
            "and the intervals leave out that uncertainty."
        )
