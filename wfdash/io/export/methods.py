"""A paragraph for a paper's methods, that says what this very fit did."""

from wfdash.model import Analysis
from wfdash.results.agreement import agrees
from wfdash.results.posterior import Posterior
from wfdash.results.wording import counted, exact
from wfdash.version import __version__


def methods(posterior: Posterior) -> str:
    analysis = posterior.analysis
    computation = _sampler(posterior) if posterior.engine == "path" else _grid(posterior)
    return " ".join([*_data(analysis), *_model(analysis), *computation, _reported(posterior)])


def _data(analysis: Analysis) -> list[str]:
    dates, samples = analysis.dates, analysis.samples
    when = f"from {exact(dates[-1])} to {exact(dates[0])}" if len(dates) > 1 else f"of {exact(dates[0])}"
    chromosomes = counted(round(sum(sample.chromosomes for sample in samples), 2), "chromosome")
    return [
        f"We inferred selection with wfdash {__version__}, under the Wright–Fisher diffusion model of Schraiber, Evans "
        f"and Slatkin (2016), from {chromosomes} sampled on {counted(len(dates), 'date')}, {when} years ago.",
        *["Uncertain calls entered as genotype likelihoods."] * any(sample.likelihoods for sample in samples),
        *["Date ranges were replaced by their midpoints."] * any(sample.date_range for sample in samples),
    ]


def _model(analysis: Analysis) -> list[str]:
    model, epochs = analysis.model, analysis.history.epochs
    sizes = [round(size) for epoch in epochs for size in (epoch.start_size, epoch.end_size)]
    history = f"a history of {len(epochs):,} epochs with {exact(min(sizes))} to {exact(max(sizes))} diploid individuals"
    if len(epochs) == 1:
        history = f"a constant population of {exact(sizes[0])} diploid individuals"
    prior = f"with scale {exact(model.prior_scale)}, truncated at ±{exact(analysis.alpha_bound)}"
    weight = "flat" if model.age_prior == "flat" else "proportional to population size"
    return [
        f"We assumed {history} and a generation time of {counted(analysis.generation_time, 'year')}.",
        "Zero, one and two derived copies had fitness 1, 1 + s₁ and 1 + s₂, scaled as α = 2N₀s with "
        f"N₀ = {exact(analysis.reference_size)}.",
        f"The priors on α₁ and α₂ were independent Cauchy distributions {prior}."
        if model.dominance is None
        else f"Dominance was fixed at h = s₁/s₂ = {exact(model.dominance)}, and the prior on α₂ was Cauchy {prior}.",
        f"The allele arose as a new mutation, with a prior on its age that was {weight}, up to "
        f"{exact(analysis.max_age_years)} years."
        if model.origin == "mutation"
        else "The allele was a standing variant, with a uniform prior on its frequency at the oldest sample.",
    ]


def _sampler(posterior: Posterior) -> list[str]:
    chains, draws = posterior.draws["alpha2"].shape
    moves = "the moves of that paper" + " and guided jumps" * (posterior.moves != "paper")
    sentences = [
        f"The posterior was sampled by path-augmentation MCMC with {moves}, keeping {counted(draws, 'draw')} from "
        f"{'each of ' * (chains > 1)}{counted(chains, 'chain')} after warm-up (seed {posterior.seed})."
    ]
    if posterior.diagnostics:
        sentences.append(
            f"Bulk and tail effective sample sizes were at least {int(posterior.ess):,}, and rank-normalised R-hat "
            f"(Vehtari et al. 2021) was at most {max(d.rhat for d in posterior.diagnostics.values()):.3f}."
        )
    if posterior.status != "converged":
        sentences.append("[The run had not converged: finish it before reporting.]")
    if (verdict := agrees(posterior)) is not None:
        sentences.append(
            f"A numerical solution of the backward equation {'agreed' if verdict else 'did not agree'} with the "
            "sampled posterior to within Monte Carlo error."
        )
    return sentences


def _grid(posterior: Posterior) -> list[str]:
    return [
        "The posterior was computed by solving the backward equation numerically on an adaptive grid of α.",
        *["[The solution is only rough: refine it before reporting.]"] * (posterior.status != "converged"),
    ]


def _reported(posterior: Posterior) -> str:
    evidence = ", and the natural logarithm of the Bayes factor against neutrality, from the backward equation"
    return (
        f"We report posterior medians with central 90% intervals{evidence * (posterior.log_bayes_factor is not None)}."
    )
