import csv
import io
import signal
import sys

import pytest

from benchmarks.scan import S2, SCALES, SELECTED, simulate_region
from wfdash.cli import main
from wfdash.scanning.table import TableWriter


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    vcf, dates = simulate_region(tmp_path_factory.mktemp("region"), variants=40, specimens=150)
    return ["scan", str(vcf), "--dates", str(dates), *SCALES]


@pytest.fixture(scope="module")
def table(command, tmp_path_factory):
    out = tmp_path_factory.mktemp("table") / "scan.csv"
    assert main([*command, "--out", str(out)]) == 0
    return out.read_text()


def test_the_selected_variant_comes_first(table):
    rows = list(csv.DictReader(io.StringIO(table)))
    best = max(rows, key=lambda row: float(row["log_bayes_factor"]))
    assert (len(rows), best["id"]) == (40, SELECTED)
    low, estimate, high = (float(best[column]) for column in ("s2_low", "s2", "s2_high"))
    assert low > 0
    assert abs(estimate - S2) < high - low  # 3.3 standard deviations


def test_a_dask_cluster_gives_the_same_table(command, table, capsys):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, processes=False, protocol="tcp://", **local) as cluster:
        assert main([*command, "--scheduler", cluster.scheduler_address]) == 0
        assert cluster.scheduler.n_tasks > 0
    assert capsys.readouterr().out == table


def test_a_scheduler_without_dask(command, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([*command, "--scheduler", "unused"]) == 2
    assert "needs Dask" in capsys.readouterr().err


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_keeps_the_rows_marked_as_unfinished(command, table, presses, tmp_path, monkeypatch, capsys):
    write = TableWriter.write

    def interrupted(self, loci):
        first = not self.rows
        write(self, loci)
        for _ in range(presses * first):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(TableWriter, "write", interrupted)
    handler, out = signal.getsignal(signal.SIGINT), tmp_path / "scan.csv"
    assert main([*command, "--threads", "1", "--out", str(out)]) == 130
    *rows, last = out.read_text().splitlines()
    assert 1 < len(rows) < 41
    assert rows == table.splitlines()[: len(rows)]
    assert last == f"# unfinished: the scan stopped after {len(rows) - 1} variants"
    assert f"Saved {out}" in capsys.readouterr().err
    assert signal.getsignal(signal.SIGINT) is handler


def test_bad_input_writes_no_table(command, tmp_path, capsys):
    assert main(["scan", command[3], *command[2:], "--out", str(tmp_path / "scan.csv")]) == 2
    assert "this is not a VCF" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
