"""Samples from a table with named columns: a row for each date or each specimen, and counts or genotypes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from wfdash.io.intake import PLOIDIES, Intake, Offer, counted, listed
from wfdash.io.readers.dates import Date, is_date, table_dates
from wfdash.io.readers.genotypes import is_called, read_genotypes
from wfdash.io.readers.headers import has, sample_role, words
from wfdash.io.readers.numbers import is_missing, is_number
from wfdash.io.readers.ploidy import locus_counts_once
from wfdash.io.readers.sheet import Row, Sheet
from wfdash.io.readers.table import Table, find_table, header_of
from wfdash.model import InputError, Sample

ROLES = (
    "date",
    "chromosomes",
    "derived",
    "ancestral",
    "individuals",
    "frequency",
    "genotype",
    "ploidy",
    "hom-ancestral",
    "het",
    "hom-derived",
    "from",
    "to",
    "locus",
)
_GENOTYPE_COUNTS = ("hom-ancestral", "het", "hom-derived")
_FORMS = (  # the sets of columns that give counts, the most direct first
    ("chromosomes", "derived"),
    ("derived", "ancestral"),
    _GENOTYPE_COUNTS,
    ("chromosomes", "ancestral"),
    ("individuals", "derived"),
    ("genotype",),
    ("chromosomes", "frequency"),
    ("individuals", "frequency"),
)
_FRACTION = re.compile(r"(\d+) ?(?:/|of) ?(\d+)")
Counts = list[tuple[float, float]]


def roles_named(sheet: Sheet) -> set[str]:
    return header_of(_upright(sheet), _role)[1]


def read(sheet: Sheet, intake: Intake) -> list[Sample]:
    sheet = _upright(sheet)
    table = find_table(sheet, _role, ROLES, intake, _suits)
    if not table.has_header and not table.columns:
        _take_usual_order(table)
    if table.has("locus"):
        loci = list(dict.fromkeys(cell for row in table.rows if (cell := table.cell(row, "locus"))))
        if len(loci) > 1 or (loci and intake.choices.locus):
            locus = intake.pick("locus", loci, "loci")
            table.leave_out([row for row in table.rows if not table.cell(row, "locus")], "for want of a locus")
            table.rows = [row for row in table.rows if table.cell(row, "locus") == locus]
    when, form = date_columns(table), _count_columns(table)
    for role in set(table.columns) - {*when, *form, "locus", "ploidy", *intake.choices.columns}:
        del table.columns[role]
    table.rows = table.filled(form, "a count")
    if form == ("genotype",):
        table.leave_out([row for row in table.rows if not is_called(table.cell(row, "genotype"))], "for want of a call")
        table.rows = [row for row in table.rows if is_called(table.cell(row, "genotype"))]
    rows, dates = dated_rows(table, when)
    counts = read_genotypes(table, rows) if form == ("genotype",) else _read_counts(table, rows, form)
    direction = ", with dates running across" if sheet.turned else ""
    intake.understood.append(f"A table of {counted(len(rows), 'sample')}{direction}: {table.describe(when + form)}.")
    if ignored := [name for column, name in enumerate(table.names) if _is_ignored(table, column, when + form)]:
        intake.understood.append(f"Columns not used: {listed(ignored)}.")
    table.leave_out(
        [row for row, (size, derived) in zip(rows, counts, strict=True) if size == derived == 0], "as empty"
    )
    samples = []
    for row, date, (size, derived) in zip(rows, dates, counts, strict=True):
        if size or derived:
            with table.at(row):
                samples.append(Sample(date.years_ago, size, derived, date.span))
    return samples


def date_columns(table: Table) -> tuple[str, ...]:
    """The roles that give each row's date."""
    dated = "date" in table.intake.choices.columns or not table.has("from", "to") or _is_usable(table, "date")
    if dated and table.has("date"):
        ranged = all(role in table.columns and _is_usable(table, role) for role in ("from", "to"))
        return ("date", "from", "to") if ranged else ("date",)
    if table.has("from", "to"):
        return "from", "to"
    raise table.ask("date")


def dated_rows(table: Table, when: tuple[str, ...]) -> tuple[list[Row], list[Date]]:
    """The rows that have a date, and their dates. Where part of a range is absent, the rest stands for it."""
    rows: list[Row] = []
    undated: list[Row] = []
    for row in table.rows:
        (undated if all(is_missing(table.cell(row, role)) for role in when) else rows).append(row)
    table.leave_out(undated, "for want of a date")
    if not rows:
        raise InputError("no row has both a date and a value. Fill them in.")
    return rows, table_dates(table, rows, when)


def _is_usable(table: Table, role: str) -> bool:
    if role not in table.columns:
        return False
    cells = [cell for row in table.rows[:2000] if not is_missing(cell := table.cell(row, role))]
    return bool(cells) and _suits(role, cells)


def _is_ignored(table: Table, column: int, used: Sequence[str]) -> bool:
    taken = [table.columns.get(role) for role in (*used, "locus", "ploidy")]
    return column not in taken and any(row.cell(column) for row in table.rows[:50])


def _role(name: str) -> tuple[str, int] | None:
    return ("het", 1) if name in ("AD", "Aa", "aA") else ("hom-derived", 1) if name == "aa" else sample_role(name)


def _suits(role: str, cells: list[str]) -> bool:
    tests: dict[str, Callable[[str], bool]] = dict.fromkeys(("date", "from", "to"), is_date)
    tests |= dict.fromkeys(("genotype", "locus", "ploidy"), bool)
    return sum(map(tests.get(role, lambda cell: is_number(cell.rstrip("% "))), cells)) > len(cells) / 2


def _upright(sheet: Sheet) -> Sheet:
    """The sheet, turned if its names run down the side."""
    down = len(header_of(sheet, _role)[1])
    if down >= 3 or len(sheet.rows) > 100:
        return sheet
    turned = replace(sheet, rows=[row for row in sheet.rows if len(row.cells) > 1]).transposed()
    return turned if len(header_of(turned, _role)[1]) > max(down, 1) else sheet


def _take_usual_order(table: Table) -> None:
    """Three bare columns are read as the page's table has them, if no other order makes sense."""
    rows = [row.cells for row in table.rows]
    if all(len(row) == 3 and is_date(row[0]) and row[1].isdecimal() and row[2].isdecimal() for row in rows):
        largest = max(float(row[1]) for row in rows)
        older = any(not row[0].isdecimal() or float(row[0]) > largest for row in rows)
        if older and all(float(row[2]) <= float(row[1]) for row in rows):
            table.columns |= {"date": 0, "chromosomes": 1, "derived": 2}
            table.intake.assume("With no header, the columns are taken to be date, chromosomes and derived copies.")


def _count_columns(table: Table) -> tuple[str, ...]:
    """The first form that the table has. A column that the user named, or one that holds numbers, is preferred."""
    chosen = {role for role, name in table.intake.choices.columns.items() if name}
    present = [form for form in _FORMS if all(role in table.columns or role in table.rivals for role in form)]
    if present:
        form = max(present, key=lambda form: (len(chosen.intersection(form)), _are_usable(table, form)))
        table.has(*form)
        return form
    for role in ("derived", "frequency"):
        if table.has(role) and any(_FRACTION.fullmatch(table.cell(row, role)) for row in table.rows):
            return (role,)
    if table.has("frequency"):
        why = (
            "a frequency needs its sample size, which says how sure it is. Add a column with the number of chromosomes"
        )
        raise table.ask("chromosomes", why)
    raise table.ask("chromosomes" if table.has("derived") else "derived")


def _are_usable(table: Table, form: Sequence[str]) -> bool:
    return all(role in table.rivals or _is_usable(table, role) for role in form)


def _read_counts(table: Table, rows: Sequence[Row], form: tuple[str, ...]) -> Counts:
    intake = table.intake
    if len(form) == 1:
        return [_fraction(table, row, form[0]) for row in rows]
    if "individuals" in form:
        intake.offers["ploidy"] = Offer(PLOIDIES, intake.choices.ploidy or "diploid")
        if not intake.choices.ploidy:
            intake.assume("Each individual is taken to give two chromosomes.", "ploidy")
    elif "chromosomes" in form and has("samples", words(table.name("chromosomes"))):
        intake.assume(
            f'"{table.name("chromosomes")}" is taken to count chromosomes, not individuals.', "columns.individuals"
        )
    if "frequency" in form:
        intake.assume("Derived copies are worked out from the frequency and the sample size.")
    counts = [_row_counts(table, row, form) for row in rows]
    if form == _GENOTYPE_COUNTS:
        copies = [k for k, role in enumerate(form) for _ in range(min(int(_total(table, rows, role)), 100_000))]
        if copies and not _total(table, rows, "het") and locus_counts_once(list(map(float, copies)), intake):
            return [(size / 2, derived / 2) for size, derived in counts]
    elif "individuals" not in form:
        pairs = [derived for size, derived in counts if size == 2]  # a row for each specimen
        if len(pairs) >= max(6, 0.8 * len(counts)) and set(pairs) <= {0, 2} and locus_counts_once(pairs, intake):
            return [(1, derived / 2) if size == 2 else (size, derived) for size, derived in counts]
    return counts


def _total(table: Table, rows: Sequence[Row], role: str) -> float:
    return sum(table.number(row, role) for row in rows)


def _row_counts(table: Table, row: Row, form: tuple[str, ...]) -> tuple[float, float]:
    value = {role: _count(table, row, role) for role in form if role != "frequency"}
    if form == _GENOTYPE_COUNTS:
        return 2 * sum(value.values()), value["het"] + 2 * value["hom-derived"]
    if "individuals" in form:
        size = value["individuals"] * (1 if table.intake.choices.ploidy == "haploid" else 2)
    else:
        size = value["chromosomes"] if "chromosomes" in form else value["derived"] + value["ancestral"]
    if "frequency" in form:
        return size, _copies(table, row, size)
    if "derived" not in form and value["ancestral"] > size:
        with table.at(row):
            raise InputError(f"{value['ancestral']:g} ancestral copies among {size:g} chromosomes is impossible.")
    return size, value["derived"] if "derived" in form else size - value["ancestral"]


def _count(table: Table, row: Row, role: str) -> float:
    cell = table.cell(row, role)
    count = table.number(row, role, large="," in cell and table.sheet.separator != ";")
    if count < 0:
        with table.at(row, role):
            raise InputError(f"a count cannot be {count:g}. Correct it, or leave the cell empty if it is unknown.")
    return count


def _copies(table: Table, row: Row, size: float) -> float:
    """A whole number of copies, if the frequency is that number's, rounded."""
    cell = table.cell(row, "frequency")
    whole = 100 if cell.endswith("%") or has("percent|pct", words(table.name("frequency"))) else 1
    with table.at(row, "frequency"):
        cell = cell.rstrip("% ") if cell.endswith("%") else cell
        frequency = table.numbers.read(cell) / whole
        if not 0 <= frequency <= 1:
            raise InputError("a frequency is from 0 to 1. If these are percentages, put % in the column's name.")
    decimals = len(re.sub(r"^[^.,]*[.,]?", "", cell))
    copies = frequency * size
    rounded = abs(copies - round(copies)) <= size * 0.5001 / 10**decimals / whole and round(copies) <= size
    return round(copies) if rounded else round(copies, 9)


def _fraction(table: Table, row: Row, role: str) -> tuple[float, float]:
    if not (match := _FRACTION.fullmatch(table.cell(row, role))):
        with table.at(row, role):
            raise InputError("write derived copies over chromosomes, such as 15/20, as the other rows do.")
    return float(match[2]), float(match[1])
