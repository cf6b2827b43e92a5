"""A table of plain text, which the page, the report and the command line each draw in their own way."""

import textwrap
from typing import NamedTuple

from wfdash.model import Analysis


class Line(NamedTuple):
    """`cells[0]` is the row's heading. `analysis` is what to fit in order to see the row in full, if anything is.

    A `marked` row is one to notice, and the table's note says why. The `current` row is the fit that is being read.
    """

    cells: tuple[str, ...]
    marked: bool = False
    current: bool = False
    analysis: Analysis | None = None


class CheckTable(NamedTuple):
    """Each row has a cell for each of `columns`. `note` goes underneath."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[Line, ...]
    note: str

    def __str__(self) -> str:
        lines = [self.columns, *(row.cells for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        marks = [" ", *("*" if row.marked else " " for row in self.rows)]
        body = [
            f"{mark} {label:<{widths[0]}}"
            + "".join(f"   {cell:>{width}}" for cell, width in zip(cells, widths[1:], strict=True))
            for mark, (label, *cells) in zip(marks, lines, strict=True)
        ]
        return "\n".join([self.title, *map(str.rstrip, body), *textwrap.wrap(self.note, 100)])
