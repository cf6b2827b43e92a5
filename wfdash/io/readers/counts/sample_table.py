"""Samples from a table with named columns: a row for each date or each specimen, and counts or genotypes."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import compress, pairwise

from wfdash.io.intake import Intake, Question, listed, quote
from wfdash.io.readers.counts.alleles import GENOTYPE_COUNTS, is_reversed
from wfdash.io.readers.counts.count_columns import count_columns
from wfdash.io.readers.counts.counts import Count, Form, as_chromosomes, count_checks, is_count, row_count, to_samples
from wfdash.io.readers.counts.genotypes import drop_uncalled, genotype_checks, holds_calls, read_genotypes
from wfdash.io.readers.counts.people import READ_ROLES, are_reads, find_specimens, from_reads, keep_each_once
from wfdash.io.readers.specimens.date_columns import date_columns, dated_rows
from wfdash.io.readers.specimens.dates import Date
from wfdash.io.readers.specimens.roster import read_roster
from wfdash.io.readers.text.date_cells import is_date
from wfdash.io.readers.text.header_row import header_of, is_name, upright
from wfdash.io.readers.text.headers import allele_named, has, sample_role, words
from wfdash.io.readers.text.numbers import is_call, is_missing
from wfdash.io.readers.text.sheet import Row, Sheet
from wfdash.io.readers.text.table import WHEN, Table, find_table
from wfdash.io.readers.text.unreadable import Checks, readable_rows
from wfdash.io.source import Source
from wfdash.model import Sample
from wfdash.results.wording import counted

_COUNTS = ("chromosomes", "derived", "ancestral", "individuals", "frequency", "genotype", "second-allele")
_ASIDE = ("ploidy", "locus", "specimen")
ROLES = (*WHEN, *_COUNTS, *GENOTYPE_COUNTS, "derived-reads", "ancestral-reads", "depth", *_ASIDE)


def names_samples(sheet: Sheet) -> bool:
    """Whether its header has a date, or a sample size, and some count of the alleles."""
    return _is_complete(upright(sheet, _is_complete))


def read(sheet: Sheet, dates_file: Source | None, intake: Intake) -> list[Sample]:
    sheet = upright(_one_of_stacked(sheet, intake), _is_complete)
    table = find_table(sheet, _role, ROLES[len(WHEN) if dates_file else 0 :], intake, _suits)
    if not table.has_header and not table.columns:
        _take_usual_order(table)
    _keep_one_locus(table)
    when, form = () if dates_file else date_columns(table), count_columns(table)
    if not table.is_usable("individuals"):
        find_specimens(table)
    if "genotype" in form and "specimen" not in table.columns:
        form += _tally(table)
    for role in set(table.columns) - {*when, *form, *_ASIDE}:
        del table.columns[role]
    what = "genotype" if "genotype" in form else "count"
    table.drop(lambda row: any(is_missing(table.cell(row, role)) for role in form), f"with no {what}")
    table.note_pooling()
    if "genotype" in form:
        drop_uncalled(table)
        if "specimen" in table.columns:
            keep_each_once(table)
    checks = genotype_checks(table) if "genotype" in form else count_checks(table, form)
    rows, dates, ploidies = (
        _dated_from(dates_file, table, checks) if dates_file else (*dated_rows(table, when, checks), None)
    )
    counts = read_genotypes(table, rows, ploidies) if "genotype" in form else _read_counts(table, rows, form)
    if {"genotype", "individuals"} <= set(form):
        tallies = [table.number(row, "individuals") for row in rows]
        counts = [Count(n * times, k * times) for (n, k, _), times in zip(counts, tallies, strict=True)]
    direction = ", with dates running across" if sheet.turned else ""
    used = [*when, *(role for role in table.columns if role not in (*when, *_ASIDE))]
    intake.understood.append(f"A table of {counted(len(rows), 'sample')}{direction}: {table.describe(used)}.")
    if ignored := [table.names[column] for column in table.unused() if table.values(column, 50)]:
        intake.understood.append(f"Columns not used: {listed(ignored)}.")
    return to_samples(table, rows, dates, counts)


def _dated_from(source: Source, table: Table, checks: Checks) -> tuple[list[Row], list[Date], list[int]]:
    """The rows that another file dates, their dates, and their ploidy where it states one, else 0."""
    if "specimen" not in table.columns:
        raise Question(f"no column names the specimens, so {source.base_name} cannot date them. Leave it out.", "dates")
    rows = readable_rows(table, checks)
    roster = read_roster(source, [table.cell(row, "specimen") for row in rows], {}, table.intake)
    return [*compress(rows, roster.dates)], [*filter(None, roster.dates)], [*compress(roster.ploidy, roster.dates)]


def _read_counts(table: Table, rows: list[Row], form: Form) -> list[Count]:
    intake, counts = table.intake, [row_count(table, row, form) for row in rows]
    role = "derived" if "derived" in form else form[-1]
    if is_reversed(table, role):
        counts = [Count(n, round(n - k, 9) if k <= n else k) for n, k, _ in counts]
    unsure = has("alt|alternate|alternative|minor|ma[cf]|effect", words(table.name(role)))
    if unsure and not (intake.choices.swap or intake.choices.derived_allele or role in intake.choices.columns):
        intake.assume(f"The allele of {quote(table.name(role))} is taken to be the derived one.", "swap")
    if not are_reads(table, form, counts):
        return as_chromosomes(table, rows, form, counts)
    table.columns |= {READ_ROLES.get(role, role): table.columns.pop(role) for role in form}
    return from_reads(table, counts)


def _tally(table: Table) -> Form:
    """A table with a row for each date and genotype says how many have it."""
    for column, name in enumerate(table.names[:200]):
        if re.fullmatch("n|counts?|number|(n |number of )?individuals", words(name)) and table.suits(
            "derived", table.values(column)
        ):
            table.columns["individuals"] = column
            return ("individuals",)
    return ()


def _is_complete(sheet: Sheet) -> bool:
    """Of calls, only an rs number or cells such as A/G tell it from a table of dates, whose countries look like AT."""
    at, roles = header_of(sheet, _role)
    names = sheet.rows[at].cells[:200] if roles else []
    are_calls = sheet.turned and all(name in "ACGT" or is_missing(name) for name in names)
    if are_calls or not roles & {"date", "from", "chromosomes", "individuals"}:
        return False
    if roles & {"derived", "ancestral", "frequency", "genotype", "het", "allele"}:
        return True
    columns = [(name, [row.cell(c) for row in sheet.rows[at + 1 : at + 30]]) for c, name in enumerate(names) if name]
    return any(
        holds_calls(name, cells) and re.search(r"^rs|[ACGT01][/|][ACGT01]", " ".join([name, *cells]))
        for name, cells in columns
    )


def _one_of_stacked(sheet: Sheet, intake: Intake) -> Sheet:
    """Tables one below another, each with a title and the same header, are not one table."""
    rows, at = sheet.rows, header_of(sheet, _role)[0]
    headers = [index for index, row in enumerate(rows) if at > 0 and row.cells == rows[at].cells]
    titles = [rows[index - 1].cells[0] for index in headers if len(rows[index - 1].cells) == 1]
    if not 1 < len(headers) == len(set(titles)) or any(has("continued|cont", words(title)) for title in titles):
        return sheet
    chosen = titles.index(intake.pick("locus", titles, "tables, one below another"))
    ends = [index - 1 for index in headers[1:]] + [len(rows)]
    return replace(sheet, rows=rows[headers[chosen] - 1 : ends[chosen]])


def _keep_one_locus(table: Table) -> None:
    """Where no column names the loci, their positions may. Headings among the rows could be anything."""
    if not table.has("locus") and "locus" not in table.intake.choices.columns:
        for column in table.unused():
            if words(table.names[column]) in ("pos", "position") and table.suits("derived", table.values(column)):
                table.columns["locus"] = column
    if table.has("locus"):
        loci = list(dict.fromkeys(cell for row in table.rows if (cell := table.cell(row, "locus"))))
        if len(loci) > 1 or (loci and table.intake.choices.locus):
            locus = table.intake.pick("locus", loci, "loci")
            table.drop(lambda row: not table.cell(row, "locus"), "with no locus")
            table.rows = [row for row in table.rows if table.cell(row, "locus") == locus]
    titles = [row.cells[0] for row, below in pairwise(table.rows) if len(row.cells) == 1 < len(below.cells)]
    if titles := [title for title in titles if is_name(title)]:
        table.intake.assume(f"All rows are one locus, whatever the headings among them say: {listed(titles, 4)}.")


def _role(name: str) -> tuple[str, int] | None:
    """A column that is named for an allele gets its role once the derived allele is known. T may be the time."""
    found = None if allele_named(name)[1] == "derived" and name not in "Tt" else sample_role(name)
    return found or (("allele", 0) if allele_named(name)[1] or is_call(name) else None)


def _suits(role: str, cells: list[str]) -> bool:
    if role == "genotype" and len(cells) > 1 and set(cells) in ({"A"}, {"C"}, {"G"}, {"T"}):
        return False  # it says which allele is counted
    tests: dict[str, Callable[[str], bool]] = dict.fromkeys(WHEN, is_date)
    tests |= dict.fromkeys(("genotype", "second-allele", *_ASIDE), bool)
    return sum(map(tests.get(role, is_count), cells)) > len(cells) / 2


def _take_usual_order(table: Table) -> None:
    """Three bare columns are read as the page's table has them, if no other order makes sense."""
    rows = [row.cells for row in table.rows]
    if all(len(row) == 3 and is_date(row[0]) and row[1].isdecimal() and row[2].isdecimal() for row in rows):
        largest = max(float(row[1]) for row in rows)
        older = any(not row[0].isdecimal() or float(row[0]) > largest for row in rows)
        if older and all(float(row[2]) <= float(row[1]) for row in rows):
            table.columns |= {"date": 0, "chromosomes": 1, "derived": 2}
            table.intake.assume("With no header, the columns are taken to be date, chromosomes and derived copies.")
