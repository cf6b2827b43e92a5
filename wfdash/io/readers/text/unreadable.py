"""Cells that cannot be read. All are reported at once, and their rows are left out only if the user says so."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

from wfdash.io.intake import Offer, Question, listed, quote
from wfdash.io.readers.text.numbers import is_missing
from wfdash.io.readers.text.sheet import Row
from wfdash.io.readers.text.table import Table
from wfdash.model import InputError
from wfdash.results.wording import counted

Checks = Mapping[str, Callable[[str], object]]
"""For each role, a function that raises an InputError for a filled cell that it cannot read."""

_MOST_LISTED = 10


def readable_rows(table: Table, checks: Checks) -> list[Row]:
    """Where most rows are at fault, the column is, and leaving them out is no remedy."""
    rows, causes = table.rows, {role: cache(partial(_cause, check)) for role, check in checks.items()}
    faults = [(row, role, why) for row in rows for role in checks if (why := causes[role](table.cell(row, role)))]
    if not faults:
        return rows
    faulty = {row.number for row, *_ in faults}
    lines = [f"{table.sheet.place(row)}, {quote(table.name(role))}: {why}" for row, role, why in faults]
    problem = all_at_once(lines, "cells cannot be read")
    if len(faulty) > len(rows) / 2:
        raise InputError(problem)
    table.intake.offers["skip_unreadable"] = Offer((), None)
    if not table.intake.choices.skip_unreadable:
        remedy = f"Correct the file, or leave out {counted(len(faulty), 'row')} of {len(rows):,}."
        raise Question(problem + ("\n" if faults[1:] else " ") + remedy, "skip_unreadable")
    places = listed([f"{table.sheet.place(row)} ({table.cell(row, role)})" for row, role, _ in faults])
    table.intake.assume(f"Left out, as unreadable: {places}.")
    return [row for row in rows if row.number not in faulty]


def all_at_once(faults: Sequence[str], what: str) -> str:
    """One message with a line for each of the first faults. `what` follows their number."""
    rest = [f"and {len(faults) - _MOST_LISTED:,} more."] if faults[_MOST_LISTED:] else []
    return "\n  ".join([f"{len(faults):,} {what}:", *faults[:_MOST_LISTED], *rest]) if faults[1:] else faults[0]


def _cause(check: Callable[[str], object], cell: str) -> str:
    try:
        if not is_missing(cell):
            check(cell)
    except InputError as error:
        return "" if isinstance(error, Question) else str(error)  # which is about the whole table, and comes again
    return ""
