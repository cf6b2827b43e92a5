from dataclasses import replace

import numpy as np
import pytest

from tests.scanning.panels import prepared, scanned, write_panel
from wfdash.model import History, InputError
from wfdash.scanning.control import open_locus
from wfdash.scanning.findings import Collector, Query
from wfdash.scanning.rows import TEXT, take


def findings_of(rows):
    store = Collector()
    for part in (slice(2), slice(2, None)):
        store.add(take(rows, part))
    return store.findings(finished=True)


def test_rows_are_found_sorted_and_grouped_into_peaks():
    sites = [
        ("chr1", 1e6, 3),
        ("chr1", 1.2e6, 9),
        ("chr1", 1.4e6, 4),
        ("chr1", 1.5e6, 5),
        ("chr2", 1.5e6, 6),
        ("chr2", 9e6, 0),
    ]
    chrom, place, evidence = zip(*sites, ("chr2", 9.1e6, np.nan), strict=True)
    texts = {"chrom": chrom, "pos": [f"{at:.0f}" for at in place], "id": [f"rs{k}" for k in range(7)]}
    findings = findings_of(
        {name: np.array(v, TEXT) for name, v in texts.items()} | {"log_bayes_factor": np.array(evidence)}
    )

    def selected(**query):
        return [None if part is None else part.tolist() for part in findings.select(Query(**query))]

    assert selected() == [[1, 4, 3, 2, 0, 5, 6], None]
    assert selected(peaks=True) == [[1, 4, 3], [3, 1, 1]]
    assert selected(peaks=True, least_evidence=3.5, sort="position", descending=False) == [[1, 3, 4], [2, 1, 1]]
    assert selected(text="1:1,100,000-1,400,000")[0] == [1, 2]
    assert selected(text="chr2:", least_evidence=0)[0] == [4, 5]
    assert (selected(text="rs3")[0], selected(text="none", peaks=True)) == ([3], [[], []])


@pytest.mark.parametrize("bed", [False, True])
def test_an_opened_locus_has_its_rank_and_matched_paths(tmp_path, bed):
    scan = prepared(write_panel(tmp_path, 150, bed=bed))
    rows = scanned(scan)
    analysis, warning = open_locus(scan, findings_of(rows), 0, check=True)
    control = analysis.control
    assert (analysis.name, control.rank, control.among, len(control.paths), warning) == ("sel0", 1, 150, 24, "")
    assert control.fdr < 0.001
    years, frequency = np.array(control.paths).T
    assert years[:, 0].tolist() == [4000, 3000, 2000, 1000, 0]
    assert frequency.mean() == pytest.approx(rows["derived"][0] / rows["chromosomes"][0], abs=0.1)


def test_a_table_from_another_scan_is_not_taken_on_trust(tmp_path):
    scan = prepared(write_panel(tmp_path, 30))
    rows = scanned(scan)
    analysis, warning = open_locus(scan, findings_of(take(rows, slice(None, None, -1))), 29)
    assert (analysis.name, analysis.control) == ("sel0", None) and "without its rank" in warning
    other = replace(scan, template=replace(scan.template, history=History.constant(300)))
    assert "the Scan view's settings give" in open_locus(other, findings_of(rows), 0, check=True)[1]
    rows["pos"][0] = "7"
    with pytest.raises(InputError, match="is not in panel"):
        open_locus(scan, findings_of(rows), 0)
