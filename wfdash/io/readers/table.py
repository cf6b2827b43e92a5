"""A sheet with its header found and each column given a role."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from wfdash.io.intake import COLUMN_ROLES, Intake, Layout, Question, listed, located, quote
from wfdash.io.readers.headers import Vocabulary, has, words
from wfdash.io.readers.numbers import Numbers, is_missing, is_number
from wfdash.io.readers.sheet import SPACES, Row, Sheet
from wfdash.model import InputError

_SEARCHED_ROWS = 60
_TOTALS = {"total", "totals", "grand total", "sum", "mean", "average", "overall", "summe", "gesamt"}
Suits = Callable[[str, list[str]], bool]
"""Whether a column with these filled cells can have this role."""


@dataclass
class Table:
    """`names` are for showing. `captions` add the rows above and below the header, where a unit may be."""

    sheet: Sheet
    names: list[str]
    captions: list[str]
    rows: list[Row]
    intake: Intake
    columns: dict[str, int]
    has_header: bool
    rivals: dict[str, list[int]]

    @cached_property
    def numbers(self) -> Numbers:
        used = [column for role, column in self.columns.items() if role not in ("specimen", "locus", "deme")]
        return Numbers((row.cell(column) for row in self.rows for column in used), self.sheet.separator, self.intake)

    def has(self, *roles: str) -> bool:
        """Whether each role has a column. Asking about a role that several columns claim asks the user."""
        if not all(role in self.columns or role in self.rivals for role in roles):
            return False
        for role in roles:
            if role not in self.columns:
                names = listed([self.names[column] for column in self.rivals[role]])
                raise Question(f"several columns could be the {label(role)}: {names}. Choose one.", f"columns.{role}")
        return True

    def ask(self, role: str, why: str = "") -> Question:
        columns = f"Its columns are {listed(self.names)}" if self.has_header else "The table has no header"
        return Question(f"{why or f'no column is known to be the {label(role)}'}. {columns}.", f"columns.{role}")

    def name(self, role: str) -> str:
        return self.names[self.columns[role]]

    def cell(self, row: Row, role: str) -> str:
        return row.cell(self.columns[role])

    @contextmanager
    def at(self, row: Row, role: str | None = None) -> Iterator[None]:
        with located(self.sheet.place(row) + (f", {quote(self.name(role))}" if role else "")):
            yield

    def number(self, row: Row, role: str, *, large: bool = False) -> float:
        with self.at(row, role):
            return self.numbers.read(self.cell(row, role), large=large)

    def filled(self, roles: Sequence[str], what: str) -> list[Row]:
        """The rows with a value for each role. The others are left out, with a note."""
        kept, dropped = [], []
        for row in self.rows:
            (dropped if any(is_missing(self.cell(row, role)) for role in roles) else kept).append(row)
        self.leave_out(dropped, f"for want of {what}")
        if not kept:
            raise InputError(f"no row has {what}. Fill in {listed([quote(self.name(role)) for role in roles])}.")
        return kept

    def leave_out(self, rows: Sequence[Row], why: str) -> None:
        if rows:
            named = not self.sheet.turned and 0 not in set(self.columns.values()) - {self.columns.get("specimen")}
            places = [self.sheet.place(row) + (f" ({row.cell(0)})" if named and row.cell(0) else "") for row in rows]
            self.intake.assume(f"Dropped {why}: {listed(places)}.")

    def describe(self, roles: Collection[str]) -> str:
        return ", ".join(f"{label(role)} from {quote(self.name(role))}" for role in roles)


def label(role: str) -> str:
    return COLUMN_ROLES[role].lower()


def header_of(sheet: Sheet, vocabulary: Vocabulary) -> tuple[int, set[str]]:
    """The index of the row that names the most roles, and those roles. Of equals, the last one above the data."""
    best: tuple[int, set[str]] = (-1, set())
    for index, row in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        roles = {found[0] for cell in row.cells[:2000] if _is_name(cell) and (found := vocabulary(cell))}
        below = next((other for other in sheet.rows[index + 1 : index + 200] if not other.comment), row)
        if _is_data(row) and not row.comment:
            if best[1] and len(row.cells) > 1:
                break
        elif len(roles) >= max(len(best[1]), 1) and (not row.comment or len(row.cells) == len(below.cells)):
            best = (index, roles) if len(row.cells) > 1 or len(below.cells) == 1 else best
    return best


def find_table(sheet: Sheet, vocabulary: Vocabulary, roles: Sequence[str], intake: Intake, suits: Suits) -> Table:
    """The user's choice of columns comes first, and then what their names say."""
    at = header_of(sheet, vocabulary)[0]
    if at < 0:  # names that mean nothing to us are still names
        first = next((i for i, row in enumerate(sheet.rows) if not row.comment and _is_data(row)), 1)
        at = first - 1 if first and not sheet.rows[first - 1].comment and len(sheet.rows[first - 1].cells) > 1 else -1
    header = list(sheet.rows[at].cells) if at >= 0 else []
    body = sheet.rows[at + 1 :]
    units = Row(0, [])
    if header and body and not body[0].comment and _is_units(body[0]):
        units = body.pop(0)
    rows = [row for row in body if not row.comment and row.cells != header]
    if not rows:
        raise InputError("the table has no rows below its header. Add them.")
    if not header:
        rows = rows[next((i for i, row in enumerate(rows) if _is_data(row)), 0) :]
    elif _has_row_names(header, rows, sheet):
        header.insert(0, "")
    width = max(len(header), *(len(row.cells) for row in rows))
    names = [Row(0, header).cell(column) or f"column {column + 1}" for column in range(width)]
    above = _spread(sheet.rows[at - 1].cells if at > 0 and len(sheet.rows[at - 1].cells) > 1 else [], width)
    captions = [f"{Row(0, header).cell(c)} {units.cell(c)}\n{above[c]}" for c in range(width)]
    table = Table(sheet, names, captions, rows, intake, {}, bool(header), {})
    intake.layouts.append(Layout(names, [row.cells for row in rows[:6]], roles, table.columns))
    totals = [row for row in rows if any(words(cell) in _TOTALS for cell in row.cells[:3] if len(cell) < 15)]
    if len(totals) < len(rows):
        table.rows = [row for row in rows if row not in totals] if totals else rows
        table.leave_out(totals, "as a total")
    table.leave_out([row for row in body if row.comment and _is_data(row)], "as a comment")
    _check_widths(table, len(header))
    _assign(table, header, vocabulary, roles, suits)
    return table


def _assign(table: Table, header: list[str], vocabulary: Vocabulary, roles: Sequence[str], suits: Suits) -> None:
    chosen = {role: str(name) for role, name in table.intake.choices.columns.items() if role in roles}
    table.columns |= {role: _column(table, role, name) for role, name in chosen.items() if name}
    claims = defaultdict(list)
    for column, name in enumerate(header[:2000]):
        found = vocabulary(name) if _is_name(name) and column not in table.columns.values() else None
        if found and found[0] in roles and found[0] not in chosen:
            cells = [row.cell(column) for row in table.rows[:2000] if not is_missing(row.cell(column))]
            claims[found[0]].append((bool(cells) and suits(found[0], cells), found[1], column))
    locus = words(table.intake.choices.locus or "")
    for role, claim in claims.items():
        best = [column for *rank, column in claim if tuple(rank) == max(claim)[:2]]
        if locus and len(named := [column for column in best if has(locus, words(header[column]))]) == 1:
            best = named
        if len(best) == 1:
            table.columns[role] = best[0]
        else:
            table.rivals[role] = best


def _column(table: Table, role: str, name: str) -> int:
    for same in (str.__eq__, lambda a, b: words(a) == words(b)):
        if found := [column for column, other in enumerate(table.names) if same(name, other)]:
            return found[0]
    if name.isascii() and name.isdigit() and len(name) < 9 and 1 <= int(name) <= len(table.names):
        return int(name) - 1
    raise table.ask(role, f"there is no column {quote(name)}")


def _check_widths(table: Table, width: int) -> None:
    """A stray or absent separator would move every later cell into the wrong column."""
    if not table.sheet.separator or not table.has_header:
        return
    for row in table.rows:
        extra = len(row.cells) - width
        spills = extra > 0 and any(map(is_number, row.cells[width:]))
        if (spills or (extra and table.sheet.separator == SPACES)) and _is_data(row):
            raise InputError(
                f"{table.sheet.place(row)} has {len(row.cells)} cells, but the header has {width}. Give each "
                "column a name and each row a cell for it, and put quotes round a cell that holds the separator."
            )


def _has_row_names(header: list[str], rows: list[Row], sheet: Sheet) -> bool:
    """R writes a first column of row names, or of row numbers, with no header."""
    if not sheet.separator or any(len(row.cells) != len(header) + 1 for row in rows):
        return False
    first = [row.cells[0] for row in rows]
    numbered = len(rows) > 1 and first == [str(number + 1) for number in range(len(rows))]
    named = len(set(first)) == len(rows) > 1 and not any(map(is_number, first))
    return numbered or (named and is_number(rows[0].cells[-1]))


def _is_name(cell: str) -> bool:
    return bool(cell) and not is_number(cell) and not (cell[0].isdigit() and cell[:3].isdigit())


def _is_data(row: Row) -> bool:
    return any(is_number(cell) or cell[:3].isdigit() for cell in row.cells[:2000])


def _is_units(row: Row) -> bool:
    unit = r"years?|yrs?|bp|ybp|ago|cal|kya|ka|kyr|bce?|ce|ad|generations?|counts?|copies|n|percent|chromosomes"
    return not _is_data(row) and all(not words(cell) or has(unit, words(cell)) for cell in row.cells)


def _spread(cells: list[str], width: int) -> list[str]:
    """A heading over a group of columns holds until the next."""
    spread = [""]
    for column in range(width):
        spread.append(Row(0, cells).cell(column) or spread[-1])
    return spread[1:]
