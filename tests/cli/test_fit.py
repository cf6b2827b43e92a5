import json
import signal
import subprocess
import sys

import pytest

import wfdash
from tests.fits import DATA, SMALL
from wfdash import engines
from wfdash.cli import main
from wfdash.io.analysis_file import to_dict


@pytest.fixture
def small(tmp_path):
    wfdash.save(SMALL, tmp_path / "small.json")
    return str(tmp_path / "small.json")


def test_json_is_one_object_in_the_documented_shape(small, tmp_path, capsys):
    out = tmp_path / "run.nc"
    assert main(["fit", small, "--json", "--ess", "150", "--chains", "3", "--seed", "5", "--out", str(out)]) == 0
    found = json.loads(capsys.readouterr().out)
    for name in ("alpha1", "alpha2", "age_years"):
        assert len(found[name]["quantiles"]) == 5 and found[name]["ess"] >= 150 and found[name]["rhat"] < 1.01
    assert [row["years_ago"] for row in found["frequency"]] == [0, 1500, 3000]
    assert found.keys() >= {"p_lost", "p_fixed", "log_bayes_factor", "cpu_seconds", "warnings"}
    run = wfdash.load(out)
    assert wfdash.summarise(run) == found and (run.seed, len(run.draws["alpha1"])) == (5, 3)


def test_the_reading_of_a_grid_fit(capsys):
    assert main(["fit", str(DATA / "reference" / "lost.json"), "--engine", "grid"]) == 0
    output = capsys.readouterr()
    assert all(words in output.out for words in ("Converged", "α₂", "s₂", "lost with probability 95%"))
    assert "Age" not in output.out and output.err == ""


def test_a_time_limit_ends_the_run_with_a_warning(small, capsys):
    assert main(["fit", small, "--json", "--ess", "1e6", "--time-limit", "0.01"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["status"] == "time limit" and found["warnings"][0].startswith("Not converged")


def test_a_terminal_gets_a_progress_bar(small, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["fit", small, "--json", "--ess", "100"]) == 0
    output = capsys.readouterr()
    assert "/100 effective draws" in output.err and json.loads(output.out)


def test_ctrl_c_keeps_the_draws_so_far(small, tmp_path, capsys, monkeypatch):
    engines.compile_kernels()
    advance, pressed = engines.Sampler.advance, []

    def advance_and_press(sampler, map):
        advance(sampler, map)
        if sampler.posterior().draws["alpha2"].size and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    monkeypatch.setattr(engines.Sampler, "advance", advance_and_press)
    assert main(["fit", small, "--json", "--ess", "1e6", "--out", str(tmp_path / "run.nc")]) == 130
    output, run = capsys.readouterr(), wfdash.load(tmp_path / "run.nc")
    assert run.status == "stopped" and "(unfinished)" in output.err
    assert json.loads(output.out)["warnings"][0].startswith("Unfinished")


def test_ctrl_c_keeps_the_coarse_grid(small, tmp_path, capsys, monkeypatch):
    def solve(analysis, *, preview, map, solve=engines.solve):
        return solve(analysis, preview=True) if preview else signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(engines, "solve", solve)
    assert main(["fit", small, "--engine", "grid", "--out", str(tmp_path / "run.nc")]) == 130
    assert wfdash.load(tmp_path / "run.nc").status == "stopped" and "coarse" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "flags", "words"),
    [
        ({"samples": [{"years_ago": 5, "chromosomes": 2, "derived": 3}]}, [], "bad.json: samples, row 1: 3 derived"),
        ({"samples": [{"years_ago": 5, "chromosomes": 2, "derived": 0}]}, [], "bad.json: the derived allele is never"),
        ({"model": {"max_age_years": 10}}, ["--engine", "grid"], "bad.json: the age limit of 10 years"),
        ({"sampels": []}, [], 'Did you mean "samples"?'),
        ({"version": 9}, [], "newer"),
        ({}, ["--chains", "0"], "wfdash: chains must be"),
        ({}, ["--ess", "nan"], "wfdash: ess must be"),
        ({}, ["--seed", "x"], "--seed"),
        ({}, ["--out", "run.pdf"], "ends in .nc"),
        ({}, ["--out", "absent/run.nc"], "folder does not exist"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(change, flags, words, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.json").write_text(json.dumps(to_dict(SMALL) | change))
    assert main(["fit", "bad.json", "--json", *flags]) == 2
    output = capsys.readouterr()
    assert output.out == "" and output.err.count("\n") == 1 and words in output.err


def test_the_command_starts_without_the_heavy_libraries():
    heavy = "{'numba', 'matplotlib', 'panel', 'pandas', 'scipy'}"
    code = f"import sys, wfdash.cli as c; c.main([]); sys.exit(' '.join({heavy} & set(sys.modules)) or 0)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "") and "export" in done.stdout
