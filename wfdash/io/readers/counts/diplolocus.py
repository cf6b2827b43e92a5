"""The allele counts of `diplo-locus`: a row for each locus, and columns d1 n1 d2 n2 and so on."""

import re

from wfdash.io.intake import Intake, Question, listed, located
from wfdash.io.readers.specimens import date_table
from wfdash.io.readers.specimens.dates import NO_UNIT, Date, table_dates
from wfdash.io.readers.text.numbers import Exact, Numbers, is_missing
from wfdash.io.readers.text.sheet import Row, Sheet
from wfdash.io.readers.text.table import Table
from wfdash.io.source import Source
from wfdash.model import InputError, Sample
from wfdash.results.wording import counted

_COLUMN = re.compile(r"([dxn])[_ ]?(\d{1,5})", re.IGNORECASE)
_TIMES = re.compile(r"SampTimes\.(year|gen)\.ago:(.*\d.*)", re.IGNORECASE)


def is_samples(sheet: Sheet) -> bool:
    return any(_pairs(row)[1:] for row in sheet.rows[:60])


def read_samples(sheet: Sheet, dates_file: Source | None, intake: Intake) -> list[Sample]:
    header = next(row for row in sheet.rows if _pairs(row)[1:])
    pairs = _pairs(header)
    labels = [column for column, name in enumerate(header.cells) if name and not _COLUMN.fullmatch(name)]
    named = [column for column in labels if header.cells[column].casefold() in ("id", "locus", "snp", "rsid", "name")]
    loci: dict[str, Row] = {}
    for row in sheet.data:
        if row.number > header.number:
            name = ":".join(row.cell(column) for column in named[:1] or labels[:2])
            loci[name if name and name not in loci else f"{name} ({sheet.place(row)})".strip()] = row
    if not loci:
        raise InputError("there are no loci below the header. Add a row for each.")
    intake.understood.append(f"diplo-locus counts of {counted(len(loci), 'locus', 'loci')} on {len(pairs)} dates.")
    dates = date_table.read_list(dates_file, intake) if dates_file else _stated_dates(sheet, intake)
    if len(dates) != len(pairs):
        raise Question(
            f"the counts of {listed(list(loci))} are for {len(pairs)} dates, but {len(dates) or 'no dates'} are given. "
            "Give a file of them, one a line, in the order of the columns.",
            "dates",
        )
    if dates[0].years_ago < dates[-1].years_ago:
        doubt = "diplo-locus lists its samples oldest first, and counts generations from the start, but these dates"
        if NO_UNIT in intake.notes:
            raise Question(f"{doubt} rise. Say whether they count forwards or back from the present.", "time_unit")
        intake.assume(f"{doubt} make the first column the youngest.", "time_unit")
    row = loci[intake.pick("locus", list(loci), "loci")]
    if len(row.cells) > len(header.cells) or (sheet.separator == " " and len(row.cells) < len(header.cells)):
        raise InputError(f"{sheet.place(row)} has {len(row.cells)} cells, but the header has {len(header.cells)}.")
    numbers, samples, empty = Numbers(row.cells, sheet.separator, intake), [], []
    for date, (derived, size) in zip(dates, pairs, strict=True):
        with located(f"{sheet.place(row)}, {header.cells[derived]} and {header.cells[size]}"):
            cells = row.cell(size), row.cell(derived)
            if any(map(is_missing, cells)) or not any(counts := [numbers.read(cell) for cell in cells]):
                empty.append(header.cells[size])
            else:
                samples.append(Sample(date.years_ago, counts[0], counts[1], date.span))
    if empty:
        intake.assume(f"Left out, as empty: {listed(empty)}.")
    return samples


def _pairs(header: Row) -> list[tuple[int, int]]:
    """The columns of derived copies and of chromosomes, in the order of their numbers."""
    found = {(m[1] in "nN", int(m[2])): i for i, cell in enumerate(header.cells) if (m := _COLUMN.fullmatch(cell))}
    return [(found[False, k], found[True, k]) for size, k in sorted(found) if size and (False, k) in found]


def _stated_dates(sheet: Sheet, intake: Intake) -> list[Date]:
    """From a comment, in years if there is one in each unit."""
    found = [
        (m[1].lower(), m[2], row) for row in sheet.rows if row.comment and (m := _TIMES.match(" ".join(row.cells)))
    ]
    if not found:
        return []
    unit, text, row = max(found)
    rows = [Row(row.number, [Exact(cell)]) for cell in re.findall(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?", text)]
    name = "years ago" if unit == "year" else "generations ago"
    intake.understood.append(f"The dates are those of {sheet.place(row)}, in {name}.")
    return table_dates(Table.plain(sheet, {"date": name}, rows, intake), rows, ["date"])
