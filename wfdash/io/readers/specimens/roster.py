"""What a table says of a panel's specimens: an Allen resource .anno, a Poseidon .janno, or any table of dates."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import Intake, Question, listed, quote
from wfdash.io.readers.counts.genotypes import ploidy_checks, stated_ploidy
from wfdash.io.readers.specimens.annotation import allen_date, open_specimens
from wfdash.io.readers.specimens.date_columns import date_columns, dated_rows
from wfdash.io.readers.specimens.dates import Date
from wfdash.io.readers.specimens.names import match_names, person_of
from wfdash.io.readers.text.headers import words
from wfdash.io.readers.text.numbers import Numbers, is_missing, is_number
from wfdash.io.readers.text.sheet import Row, clean
from wfdash.io.readers.text.table import Table
from wfdash.io.source import Source
from wfdash.model import InputError
from wfdash.results.wording import counted

_WIDE = 150  # years: a smaller deviation is usual for a radiocarbon date, and gets no range
_PERSON = (r"master ?id\b.*", r"individual ?id\b.*")
_PLAIN_PERSON = (r"(individual|person)( (id|name))?",)
_COVERAGE = (r"snps? ?hit.*1240k.*", r"snps? ?hit.*", r"(nr|n|num|number of) snps", r"(?!.*\bmt).*\bcoverage\b.*")
_LATITUDE, _LONGITUDE = (r"lat(itude)?\b.*",), (r"(long?|lng|longitude)( deg\w*| e| dd)?",)


@dataclass(frozen=True, eq=False)
class Roster:
    """Every list has an entry for each of the panel's `names`. `ploidy` is 0 where the table does not state it.

    `labels` are the columns that the panel's own files give.
    """

    names: Sequence[str]
    table: Table
    rows: list[Row | None]
    labels: Mapping[str, Sequence[str]]
    dates: list[Date | None]
    ploidy: list[int]

    @cached_property
    def columns(self) -> list[str]:
        return [*self.table.names, *self.labels]

    def cells(self, column: int) -> Sequence[str]:
        if column >= len(self.table.names):
            return self.labels[self.columns[column]]
        return [row.cell(column) if row else "" for row in self.rows]

    def numbers(self, column: int | None, *, degrees: bool = False) -> NDArray[np.float64]:
        """NaN where there is none. The rest of the table says whether 1,083 is over a thousand, as no degrees are."""
        cells = [""] * len(self.rows) if column is None else self.cells(column)
        if degrees:
            return np.array([_number(cell.replace(",", ".")) for cell in cells])
        table = self.table
        top = (cell for row in table.rows[:50] for cell in row.cells[:200] if is_number(cell))
        read = Numbers(top, table.sheet.separator, Intake(table.intake.choices)).read

        def value(cell: str) -> float:
            try:
                return _number(cell) if cell.isdecimal() or not is_number(cell) else read(cell, large="," in cell)
            except Question:
                raise
            except InputError:
                return math.nan

        return np.array(list(map(value, cells)))

    @cached_property
    def people(self) -> list[str]:
        """Specimens are of one person if they share its ID, or else a name but for its suffix.

        What a plainer column calls an individual may be a number within a site, so there the dates must agree too.
        """
        column = _named(self.table, _PERSON)
        plain = _named(self.table, _PLAIN_PERSON) if column is None else None
        if plain is not None and plain != self.table.columns["specimen"]:
            cells = zip(self.cells(plain), self.dates, strict=True)
            stated: Sequence[str] = ["" if is_missing(cell) else f"{cell} {date}" for cell, date in cells]
        else:
            stated = [""] * len(self.names) if column is None else self.cells(column)
        return [person_of(name if is_missing(one) else one) for name, one in zip(self.names, stated, strict=True)]

    @cached_property
    def coverage(self) -> list[float]:
        """In whatever unit the table has, or 0."""
        return np.nan_to_num(self.numbers(_named(self.table, _COVERAGE))).tolist()

    @cached_property
    def places(self) -> NDArray[np.float64]:
        """Two rows, of latitudes and longitudes in degrees."""
        latitude, longitude = (
            self.numbers(_named(self.table, names), degrees=True) for names in (_LATITUDE, _LONGITUDE)
        )
        known = (abs(latitude) <= 90) & (abs(longitude) <= 360)
        return np.where(known, [latitude, np.where(longitude > 180, longitude - 360, longitude)], math.nan)

    def note_pooling(self, specimens: Sequence[int], intake: Intake) -> None:
        spread = specimens[:: len(specimens) // 200 + 1]
        replace(self.table, rows=[row for k in spread if (row := self.rows[k])], intake=intake).note_pooling()


def read_roster(source: Source, names: Sequence[str], labels: Mapping[str, Sequence[str]], intake: Intake) -> Roster:
    with source.blamed():
        table = open_specimens(source, intake)
        keys = match_names(table, [clean(name) for name in names])
        if not table.has_header and len(table.names) == 2 and "date" not in table.columns:
            table.columns["date"] = 1 - table.columns["specimen"]
        wanted = set(keys)
        table.rows = [row for row in table.rows if table.cell(row, "specimen") in wanted]
        when = date_columns(table)
        known: dict[str | None, tuple[Row, Date, int]] = {}
        states_ploidy = table.has("ploidy")
        for row, date in _dated(table, when):
            name, found = table.cell(row, "specimen"), (row, date, (states_ploidy and stated_ploidy(table, row)) or 0)
            if known.setdefault(name, found)[1:] != found[1:]:
                raise InputError(f"{table.sheet.place(row)}: {quote(name)} is listed twice, and differently. Keep one.")
    intake.understood.append(f"Dates of {counted(len(known), 'specimen')}: {table.describe(('specimen', *when))}.")
    if undated := [name for name, key in zip(names, keys, strict=True) if key not in known]:
        intake.assume(f"Left out, with no date: {counted(len(undated), 'specimen')} ({listed(undated, 5)}).")
    rows, dates, ploidy = zip(*(known.get(key, (None, None, 0)) for key in keys), strict=True)
    return Roster(names, table, list(rows), labels, list(dates), list(ploidy))


def _dated(table: Table, when: tuple[str, ...]) -> list[tuple[Row, Date]]:
    """Poseidon gives a modern specimen no date."""
    if when == ("date",) and table.columns["date"] == allen_date(table.names) and not table.intake.choices.time_unit:
        return _allen_dates(table)
    modern: list[Row] = []
    ancient: list[Row] = []
    kind = _named(table, ("date type",))
    for row in table.rows:
        is_modern = kind is not None and row.cell(kind).casefold() == "modern"
        undated = is_modern and all(is_missing(table.cell(row, role)) for role in when)
        (modern if undated else ancient).append(row)
    found = [(row, Date(0.0)) for row in modern]
    if modern:
        table.intake.assume(f"Dated to the present, as their Date_Type is modern: {counted(len(modern), 'specimen')}.")
    if ancient or not modern:
        found += zip(*dated_rows(replace(table, rows=ancient), when, ploidy_checks(table)), strict=True)
    return found


def _allen_dates(table: Table) -> list[tuple[Row, Date]]:
    """Whole years before 1950, which need no interpreting. A wide standard deviation becomes a uniform range."""
    column, spread = table.columns["date"], _named(table, ("date standard( deviation.*)?",))
    rows = [row for row in table.rows if not is_missing(row.cell(column))]
    if rows and all(len(cell := row.cell(column)) < 9 and cell.isdecimal() for row in rows):
        dates = [Date(float(row.cell(column))) for row in rows]
    else:
        rows, dates = dated_rows(table, ("date",), ploidy_checks(table))
    for number, row in enumerate(rows if spread is not None else ()):
        if _WIDE <= (deviation := _number(row.cell(spread or 0).replace(",", "."))) < math.inf:
            years, half = dates[number].years_ago, round(deviation * math.sqrt(3))
            dates[number] = Date(years, (max(years - half, 0), years + half))
    return list(zip(rows, dates, strict=True))


def _named(table: Table, patterns: Sequence[str]) -> int | None:
    """The first column that the earliest pattern fits."""
    fitting = (k for pattern in patterns for k, name in enumerate(table.names) if re.fullmatch(pattern, words(name)))
    return next(fitting, None)


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan
