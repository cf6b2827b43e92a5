"""The editable table of samples."""

from collections.abc import Sequence
from typing import Any, ClassVar

from wfdash.io.provenance import swap_alleles
from wfdash.ui.fit.table import Table
from wfdash.ui.parts.entries import LABELS, typed
from wfdash.ui.tab.draft import SampleRow, parse


class SamplesTable(Table):
    section = "samples"
    noun = "sample"
    columns: ClassVar = {field: LABELS[field] for field in SampleRow._fields[:3]}
    _replaced: tuple[Sequence[SampleRow], Sequence[SampleRow]] | None = None  # before and after a removal or a paste

    def rows(self) -> Sequence[SampleRow]:
        return self.state.draft.samples

    def replace(self, rows: Sequence[SampleRow]) -> None:
        self._replaced = self.rows(), tuple(rows)
        self.state.set_samples(rows)

    def cells(self, index: int) -> dict[str, dict[str, Any]]:
        row = self.rows()[index]
        cells = {field: {"value": typed(getattr(row, field))} for field in self.columns}
        if row.date_range:
            cells["years_ago"]["title"] = f"Dated {' to '.join(map(typed, row.date_range))} years ago"
        if row.likelihoods:
            cells["derived"]["title"] = "An expected count. The fit uses this specimen's genotype likelihoods."
        return cells

    def abilities(self) -> dict[str, bool]:
        restorable = self._replaced is not None and self._replaced[1] == self.rows()
        return {"can_swap": self.state.analysis is not None, "can_restore": restorable}

    def on_edit(self, row: str, field: str, value: str) -> None:
        if int(row) < len(self.rows()):
            self.state.edit_sample(int(row), field, value)

    def on_add(self) -> None:
        self.state.add_sample()
        self.on_visit(len(self.rows()) - 1)

    def on_paste(self, row: str, field: str, text: str | None) -> None:
        """Plain numbers spread right and down from the cell, as in a spreadsheet. Anything else needs Import."""
        first, fields = int(row), SampleRow._fields[SampleRow._fields.index(field) : len(self.columns)]
        lines = [line.rstrip().split("\t") for line in (text or "").splitlines() if line.strip()]
        plain = all(len(line) <= len(fields) and not any(isinstance(parse(c), str) for c in line) for line in lines)
        if not (lines and plain and first < len(self.rows())):
            return super().on_paste(row, field, text)
        rows = [*self.rows(), *[SampleRow()] * (first + len(lines) - len(self.rows()))]
        for index, line in enumerate(lines, first):
            cells: dict[str, Any] = dict(zip(fields, line, strict=False))
            rows[index] = SampleRow(*rows[index][: len(self.columns)])._replace(**cells)
        self.replace(rows)

    def on_restore(self) -> None:
        if self._replaced:
            self.state.set_samples(self._replaced[0])
            self._view.focus('[data-action="add"]')

    def on_swap(self) -> None:
        if self.state.analysis:
            self.state.load(swap_alleles(self.state.analysis))
