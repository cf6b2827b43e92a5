"""A program written against the first release still works, and the files that it wrote still open whole."""

import json

import pytest

import wfdash
from tests.promises import program
from tests.promises.program import CHOICES, RELEASED, meaning, saved_run
from tests.ui.conftest import fake_engines, new_tab  # noqa: F401
from wfdash.ui.serving import link, persistence

SEEN = json.loads((RELEASED / "seen.json").read_text())
PAPER = {"error_rate": 0, "ascertainment": "none", "timing": "constant", "change_range": None, "uncertain_dates": False}


def differences(old, new, place=""):
    """What the release gave that `new` does not. A later version may add keys, and nothing else."""
    if isinstance(old, dict) and isinstance(new, dict):
        if "about" in old:
            if new["about"] != pytest.approx(old["about"], abs=old["within"]):
                yield f"{place}: {new['about']}, not {old['about']}"
            return
        for key, value in old.items():
            yield from differences(value, new[key], f"{place}/{key}") if key in new else [f"{place}/{key} is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif new != (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old):
        yield f"{place}: {new!r}, not {old!r}"


def check(old, new):
    found = list(differences(old, json.loads(json.dumps(new))))
    assert not found, "\n".join(found)


def check_analysis(analysis):
    check(
        SEEN["write_files"]["analysis"] | {"model": SEEN["write_files"]["analysis"]["model"] | PAPER}, meaning(analysis)
    )


@pytest.mark.parametrize("part", [program.surface, program.python_api, program.command_line])
def test_the_program_sees_what_it_saw(part, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check(SEEN[part.__name__], part())


def test_a_change_is_noticed():
    old = {"gone": 1, "rows": [1.0, 2.0], "fit": program.about([1], 0.1), "same": "a"}
    new = {"rows": [1.0, 2.001], "fit": program.about([1.2], 9), "same": "a", "added": 1}
    assert [line.split()[0] for line in differences(old, new)] == ["/gone", "/rows[1]:", "/fit:"]


def test_its_analysis_file_and_link_open():
    check_analysis(wfdash.load(RELEASED / "analysis.json"))
    check_analysis(link.from_fragment((RELEASED / "link.txt").read_text().strip()).analysis)


def test_its_saved_run_opens():
    run = wfdash.load(RELEASED / "run.nc")
    check_analysis(run.analysis)
    check(SEEN["write_files"]["run"], saved_run(run))


def test_its_draft_opens(new_tab):  # noqa: F811
    tab = new_tab()
    persistence.restore(tab, (RELEASED / "draft.txt").read_text().strip())
    assert tab.draft.samples[-1][:3] == ("soon", None, "3")
    assert {name: getattr(tab, name) for name in CHOICES} == CHOICES
    tab.set_samples(tab.draft.samples[:-1])
    check_analysis(tab.analysis)
