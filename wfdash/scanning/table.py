"""The scan's table, written as it is computed."""

import csv
import io
import secrets
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from wfdash.model import InputError
from wfdash.scanning.locus import Locus


class TableWriter:
    """Unless `finished` is set before `close`, the table ends with a line that says it is unfinished."""

    def __init__(self, stream: TextIO, delimiter: str = ","):
        self.finished, self.rows = False, 0
        self.path: Path | None = None
        self._stream, self._writer = stream, csv.writer(stream, delimiter=delimiter, lineterminator="\n")
        self._writer.writerow(Locus._fields)

    def write(self, loci: Iterable[Locus]) -> None:
        for locus in loci:
            self._writer.writerow(map(_cell, locus))
            self.rows += 1
        self._stream.flush()

    def close(self) -> None:
        if not self.finished:
            self._stream.write(f"# unfinished: the scan stopped after {self.rows} variants\n")


def table_text(loci: Iterable[Locus], *, finished: bool) -> str:
    stream = io.StringIO()
    table = TableWriter(stream)
    table.write(loci)
    table.finished = finished
    table.close()
    return stream.getvalue()


@contextmanager
def open_table(path: Path | None) -> Iterator[TableWriter]:
    """A table at `path`, or on standard output. Rows go to a draft beside it, which outlives even a killed process.

    An unfinished table never replaces an older file: it then keeps the draft's name, which is left in `path`.
    """
    if path is None:
        table = TableWriter(sys.stdout)
        try:
            yield table
        finally:
            table.close()
        return
    direct = path.exists() and not path.is_file()  # a pipe, or a folder that will be refused
    draft = path if direct else path.with_name(f"{path.stem}.unfinished-{secrets.token_hex(2)}{path.suffix}")
    try:
        with draft.open("w", encoding="utf-8", newline="") as stream:
            table = TableWriter(stream, "\t" if path.suffix.lower() in (".tsv", ".tab", ".txt") else ",")
            try:
                yield table
            finally:
                table.close()
                stream.close()
                table.path = draft.replace(path) if not direct and (table.finished or not path.exists()) else draft
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}. Choose another place.") from None
    except InputError as error:
        raise InputError(f"{error} The rows so far are in {table.path}, marked as unfinished.") from None


def _cell(value: str | float | None) -> str | int | None:
    """A quotation mark keeps a spreadsheet from running a name as a formula."""
    if isinstance(value, float):
        return f"{value:.5g}"
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@", "#")) else value
