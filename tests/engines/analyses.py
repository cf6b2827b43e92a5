"""Short ways to write an analysis and to sample it."""

from wfdash.engines import Sampler, checked, solve
from wfdash.model import Analysis, History, Model, Sample
from wfdash.results.agreement import agrees, discrepancies


def analysis(samples, history=1000, reference_size=None, generation_time=5, **model):
    history = history if isinstance(history, History) else History.constant(history)
    return Analysis(
        samples=[row if isinstance(row, Sample) else Sample(*row) for row in samples],
        history=history,
        generation_time=generation_time,
        reference_size=reference_size or history.epochs[-1].start_size,
        model=Model(**model),
    )


def sample(analysis, map=map, **options):
    sampler = Sampler(analysis, **options)
    while not sampler.done:
        sampler.advance(map)
    return sampler.posterior()


def assert_engines_agree(analysis, **options):
    posterior = checked(sample(analysis, **options), solve(analysis))
    assert (posterior.status, posterior.check.status) == ("converged", "converged")
    assert agrees(posterior), discrepancies(posterior, posterior.check)[0]
    return posterior
