import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfdash.model import InputError
from wfdash.scanning import Locus, open_table, table_text

NAMES = st.text(st.characters(exclude_categories=["Cs", "Cc"]), max_size=8).filter(lambda text: text[:1] != "'")
NAMES |= st.sampled_from(['=HYPERLINK("x")', "+1", "-", " @a", "# b", "a,b", 'a"b'])
NUMBERS = st.none() | st.floats(-1e4, 1e4)
LOCI = st.builds(Locus, *[NAMES] * 5, *[st.none() | st.integers(0, 10**7)] * 2, *[NUMBERS] * 7, NAMES)
ROW = Locus("2", "100", "rs1", "G", "A", 40, 11, 2.5, 0.05, 0.01, 0.09)


@given(st.lists(LOCI, max_size=3), st.booleans())
@settings(max_examples=60)
def test_the_table_reads_back_and_holds_no_formula(loci, finished):
    header, *rows = csv.reader(io.StringIO(table_text(loci, finished=finished)))
    if not finished:
        assert rows.pop() == [f"# unfinished: the scan stopped after {len(loci)} variants"]
    assert tuple(header) == Locus._fields
    for locus, row in zip(loci, rows, strict=True):
        for value, cell in zip(locus, row, strict=True):
            if isinstance(value, str):
                assert cell.removeprefix("'") == value
                assert cell.lstrip()[:1] not in tuple("=+-@#")
            else:
                assert (float(cell) if cell else None) == (value and pytest.approx(value, rel=1e-4))


def test_a_finished_table_replaces_the_older_file(tmp_path):
    (path := tmp_path / "scan.tsv").write_text("older")
    with open_table(path) as table:
        table.write([ROW])
        table.finished = True
    assert path.read_text().splitlines()[1].startswith("2\t100\trs1\t")
    assert list(tmp_path.iterdir()) == [path]


def test_an_unfinished_table_leaves_the_older_file_whole(tmp_path):
    (path := tmp_path / "scan.csv").write_text("older")
    with (
        pytest.raises(InputError, match=r"damaged. The rows so far are in .*scan\.unfinished-"),
        open_table(path) as table,
    ):
        table.write([ROW])
        raise InputError("damaged.")
    assert path.read_text() == "older"
    assert table.path.read_text() == table_text([ROW], finished=False)


def test_a_place_that_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="cannot write"), open_table(tmp_path / "absent" / "scan.csv"):
        pass
