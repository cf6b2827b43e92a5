import base64
import io
import zipfile
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from tests.fits import SMALL, sampled, solved
from wfdash import __version__
from wfdash.io.analysis_file import loads
from wfdash.io.export import files
from wfdash.io.export.methods import methods
from wfdash.io.export.run_file import from_bytes
from wfdash.model import InputError, Truth
from wfdash.plots import Scene

NAME = "<script>alert(1)</script> & {{ 7 * 7 }}"


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone():
    analysis = replace(SMALL, name=NAME, source=NAME + "\ud800", truth=Truth(s1=0.0123456, s2=0.02))
    run = replace(sampled(), analysis=analysis, notes=(NAME,))
    page = Page(files.to_bytes(Scene(analysis, run, solved("lost"), show_truth=False), "html"))
    assert page.tags.count("img") == 3 and "script" not in page.tags
    assert all(address.startswith("data:") for address in page.addresses)
    assert page.text.count(NAME) == 4 and "0.0123456" not in page.text
    for words in ("Seed1", f"wfdash version{__version__}", "R-hat", "3,000201", "Origin: standing", methods(run)):
        assert words in page.text
    assert loads(base64.b64decode(page.addresses[-1].partition(",")[2])) == replace(analysis, truth=None)


def test_the_methods_say_what_was_done():
    text = methods(sampled())
    for words in ("60 chromosomes sampled on 3 dates", "constant population of 2,000", "each of 2 chains", "agreed"):
        assert words in text
    assert "had not converged" not in text and "had not converged" in methods(replace(sampled(), status="stopped"))
    text = methods(solved("lct-britain"))
    assert "h = s₁/s₂ = 0.5" in text and "standing variant" in text and "MCMC" not in text


def test_everything_at_once():
    posterior = solved("lct-britain")
    archive = zipfile.ZipFile(io.BytesIO(files.to_bytes(Scene(posterior.analysis, posterior), "zip", dpi=50)))
    stems = ("figure", "plots/frequency", "plots/selection", "plots/predictive")
    figures = {f"{stem}.{form}" for stem in stems for form in ("svg", "pdf", "png")}
    others = {"report.html", "run.nc", "analysis.json", "summary.csv", "draws.csv", "bands.csv"}
    assert set(archive.namelist()) == figures | others
    assert from_bytes(archive.read("run.nc")).analysis == loads(archive.read("analysis.json"))


@pytest.mark.parametrize(
    ("plots", "message"), [(["traces"], "no chains"), (["age"], "no age"), (["pie"], "frequency"), ([], "at least one")]
)
def test_a_plot_with_nothing_to_show_is_refused(plots, message):
    with pytest.raises(InputError, match=message):
        files.to_bytes(Scene(solved("lost").analysis, solved("lost")), "pdf", plots=plots)


def test_the_first_caption_explains_what_is_drawn_and_no_more():
    horse, standing = solved("asip-horse"), solved("lost")
    first, *rest = horse.analysis.samples
    ranged = replace(horse.analysis, samples=[replace(first, date_range=(0, 2 * first.years_ago)), *rest])
    full = Page(files.to_bytes(Scene(ranged, horse), "html")).text
    bare = Page(files.to_bytes(Scene(standing.analysis, standing), "html")).text
    for words in ("The Age strip", "Time is compressed", "A horizontal bar"):
        assert words in full and words not in bare
    assert "The Size strip" in bare and "Peak" in bare
