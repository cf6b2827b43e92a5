"""Importing files that a test spells out."""

import io
import os
from pathlib import Path

import openpyxl
import pytest

from wfdash.io.formats import read_history
from wfdash.io.importing import import_files
from wfdash.io.intake import Choices, Intake
from wfdash.io.load import read_analysis
from wfdash.io.source import Source

TESTS = Path(__file__).parent.parent
MADE = TESTS / "data" / "inputs"
PUBLIC = Path(os.environ.get("WFDASH_PUBLIC_INPUTS", TESTS / "data" / "public"))  # not in the repository
needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="WFDASH_PUBLIC_INPUTS names no folder of others' files")


def source(content, name="file.txt"):
    if content is None or isinstance(content, Source | Path):
        return content
    return Source(name, content.encode() if isinstance(content, str) else content)


def imported(samples, *, dates=None, history=None, **choices):
    return import_files(
        source(samples), dates=source(dates, "dates.txt"), history=source(history, "history.txt"), **choices
    )


def rows(analysis):
    """(years ago, chromosomes, derived), oldest first."""
    return sorted(((s.years_ago, s.chromosomes, s.derived) for s in analysis.samples), reverse=True)


def counts(samples, **choices):
    return rows(imported(samples, **choices).analysis)


def notes(samples, **choices):
    return "\n".join(imported(samples, **choices).notes)


def epochs(history, **choices):
    """(start in years ago, start size, end size), youngest first."""
    given = Source.from_path(history) if isinstance(history, Path) else source(history)
    found = read_history(given, Intake(Choices(**choices)))
    return [(epoch.start_years_ago, epoch.start_size, epoch.end_size) for epoch in found.epochs]


def reference(case):
    return read_analysis(Source.from_path(TESTS / "data" / "reference" / f"{case}.json"))


def workbook(merge=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def vcf(names, *variants, format="GT"):
    """Each variant is "ID REF ALT call call ...". They lie 1000 bases apart on chromosome 2."""
    lines = ["##fileformat=VCFv4.2", "\t".join(f"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {names}".split())]
    for number, variant in enumerate(variants, 1):
        cells = variant.split()
        lines.append("\t".join(["2", str(1000 * number), *cells[:3], ".", "PASS", ".", format, *cells[3:]]))
    return "\n".join(lines) + "\n"
