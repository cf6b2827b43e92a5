"""The editable table of samples."""

from collections.abc import Sequence
from typing import Any, ClassVar

from wfdash.ui.draft import SampleRow
from wfdash.ui.entries import LABELS, typed
from wfdash.ui.table import Table


class SamplesTable(Table):
    section = "samples"
    noun = "sample"
    columns: ClassVar = {field: LABELS[field] for field in SampleRow._fields[:3]}
    _removal: tuple[Sequence[SampleRow], Sequence[SampleRow]] | None = None  # the rows before and after the last one

    def rows(self) -> Sequence[SampleRow]:
        return self.state.draft.samples

    def replace(self, rows: Sequence[SampleRow]) -> None:
        self._removal = self.rows(), tuple(rows)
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
        restorable = self._removal is not None and self._removal[1] == self.rows()
        return {"can_swap": self.state.analysis is not None, "can_restore": restorable}

    def on_edit(self, row: str, field: str, value: str) -> None:
        if int(row) < len(self.rows()):
            self.state.edit_sample(int(row), field, value)

    def on_add(self) -> None:
        self.state.add_sample()
        self.on_visit(len(self.rows()) - 1)

    def on_restore(self) -> None:
        if self._removal:
            self.state.set_samples(self._removal[0])
            self._view.focus('[data-action="add"]')

    def on_swap(self) -> None:
        if self.state.analysis:
            self.state.load(self.state.analysis.swapped())
