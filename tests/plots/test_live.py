from dataclasses import replace

from bokeh.document import Document

from tests.fits import SMALL, sampled, solved
from wfdash.model import Truth
from wfdash.plots import PLOTS, Scene
from wfdash.plots.live import LivePlot


def frequency(posterior, **options):
    return PLOTS["frequency"](Scene(posterior.analysis, posterior, **options))


def changes(live, chart):
    document, events = Document(), []
    document.add_root(live.model)
    document.on_change(lambda event: events.append(event))
    live.show(chart)
    return events


def test_the_same_chart_sends_nothing():
    assert changes(LivePlot(frequency(sampled())), frequency(sampled())) == []


def test_a_new_result_keeps_every_model():
    live = LivePlot(frequency(solved("asip-horse")))
    plots = [frame.plot for frame in live.frames.values()]
    renderers = [list(plot.renderers) for plot in plots]
    assert changes(live, frequency(solved("asip-horse-flat")))
    assert [frame.plot for frame in live.frames.values()] == plots
    assert [plot.renderers for plot in plots] == renderers


def test_a_truth_that_is_hidden_leaves_the_page():
    known = replace(sampled(), analysis=replace(SMALL, truth=Truth(s1=0, s2=0, path=[(4000, 0), (0, 0.7)])))
    live = LivePlot(frequency(known))
    source = live.frames["frequency"].layers["truth", "line"].renderer.data_source
    assert len(source.data["x"]) == 2
    live.show(frequency(known, show_truth=False))
    assert len(source.data["x"]) == 0


def test_a_name_in_the_legend_stays_text():
    pinned = replace(sampled(), analysis=replace(SMALL, name="<b>$$x$$</b>"))
    legend = LivePlot(frequency(sampled(), pinned=pinned)).model.children[0]
    assert "&lt;b&gt;$$x$$" in legend.text and legend.disable_math
