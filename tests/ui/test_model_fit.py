from dataclasses import replace

import numpy as np
import pytest

from wfdash.examples import example
from wfdash.model import Sample
from wfdash.results.predictive import Predictive
from wfdash.ui.tab.state import State
from wfdash.ui.teaching.model_fit import ModelFitView, verdict


@pytest.mark.parametrize(
    ("p_values", "tone"),
    [
        ([0.3, 0.06, 1], "success"),
        ([0.04] + [0.5] * 19, "info"),
        ([0.0001] + [0.5] * 19, "warning"),
        ([0.04] * 5 + [0.5] * 15, "warning"),
    ],
)
def test_the_verdict_allows_for_the_number_of_dates(p_values, tone):
    assert verdict(Predictive(None, None, None, None, np.array(p_values)))[1] == tone


def test_a_sample_that_no_path_explains_is_marked():
    horse = example("asip-constant")
    state = State(replace(horse, samples=(*horse.samples, Sample(2790, 20, 0))))
    state.view = "model_fit"
    view = ModelFitView(state)
    state.settle()
    (marked,) = (row for row in view._panel.html.split("<tr") if "surprising</span>" in row and "0 of 20" in row)
    assert "2,790" in marked and "more than chance explains" in view._panel.html
    state.close()
