import wfdash
from wfdash.cli import main
from wfdash.io.analysis_file import loads

FLAGS = ["simulate", "asip-horse", "--s2", "0.01", "--age", "15000", "--chromosomes", "30"]


def test_it_prints_what_the_api_gives(capsys):
    assert main([*FLAGS, "--seed", "4"]) == 0
    found = loads(capsys.readouterr().out)
    assert found == wfdash.simulate("asip-horse", s2=0.01, age_years=15000, chromosomes=30, seed=4)
    assert (found.truth.s1, found.history) == (0.005, wfdash.example("asip-horse").history)
    assert {sample.chromosomes for sample in found.samples} == {30}


def test_a_hidden_truth_is_not_in_the_file(tmp_path):
    assert main([*FLAGS, "--s1", "0.00789", "--hide-truth", "--out", str(path := tmp_path / "game.json")]) == 0
    assert wfdash.load(path).truth is None and "0.00789" not in path.read_text()


def test_bad_input(capsys):
    assert main(["simulate", "--s2", "-3", "--age", "100"]) == 2
    assert capsys.readouterr().err.count("\n") == 1
