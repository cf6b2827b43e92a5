"""Whatever is written reads back the same."""

import demes
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.io.reading import MADE, imported, source
from wfdash.io import analysis_file, demes_file
from wfdash.io.load import read_analysis
from wfdash.model import Analysis, Epoch, History, Model, Sample

YEARS = st.floats(0, 1e6, allow_subnormal=False) | st.integers(0, 50_000)
SIZES = st.floats(1, 1e8) | st.integers(10, 100_000)
GENERATION_TIMES = st.floats(0.01, 100)
NAMES = st.text(max_size=20) | st.sampled_from(["=1+1", "$x$", "<b>", "```", 'demes: "A"', "{time_units: 3", "\ufeff"])


@st.composite
def samples(draw):
    years = draw(YEARS)
    if draw(st.booleans()):
        return Sample.from_likelihoods(years, [*draw(st.lists(st.floats(0, 1), min_size=1, max_size=2)), 1])
    size = draw(st.integers(1, 500) | st.floats(0.5, 1e5))
    span = draw(st.none() | st.just((years / 2, years + 70)))
    return Sample(years, size, size * draw(st.floats(0, 1)), span)


@st.composite
def histories(draw):
    starts = sorted(draw(st.sets(st.floats(1e-3, 1e7), max_size=5)))
    oldest = draw(SIZES)
    return History((*(Epoch(start, draw(SIZES), draw(SIZES)) for start in starts), Epoch(None, oldest, oldest)))


ANALYSES = st.builds(
    Analysis,
    samples=st.lists(samples().filter(lambda s: not 0 < s.years_ago < 1e-6), min_size=1, max_size=5),
    history=histories(),
    generation_time=GENERATION_TIMES,
    reference_size=SIZES,
    name=NAMES,
    source=NAMES,
    model=st.builds(
        Model,
        origin=st.sampled_from(["mutation", "standing"]),
        dominance=st.none() | st.floats(-2, 2),
        prior_scale=st.floats(1, 1e4),
        alpha_bound=st.none() | st.floats(1, 1e5),
        max_age_years=st.none() | st.floats(1, 1e7),
        age_prior=st.sampled_from(["size", "flat"]),
    ),
)


@given(ANALYSES, st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
@settings(max_examples=80)
def test_an_analysis_file(analysis, encoding):
    file = source(analysis_file.dumps(analysis).encode(encoding))
    assert read_analysis(file) == analysis
    assert imported(file).analysis == analysis


@given(histories(), GENERATION_TIMES)
@settings(max_examples=40)
def test_a_demes_model(history, generation_time):
    text = demes_file.dumps(history, generation_time)
    analysis = imported(MADE / "asip.csv", history=text).analysis
    assert (analysis.history, analysis.generation_time) == (history, generation_time)
    assert demes.loads(text).demes[0].size_at(1234.5) == pytest.approx(float(history.size_at(1234.5)))
