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

    def rows(self) -> Sequence[SampleRow]:
        return self.state.draft.samples

    def cells(self, index: int) -> dict[str, dict[str, Any]]:
        row = self.rows()[index]
        cells = {field: {"value": typed(getattr(row, field))} for field in self.columns}
        if row.date_range:
            cells["years_ago"]["title"] = f"Dated {' to '.join(map(typed, row.date_range))} years ago"
        if row.likelihoods:
            cells["derived"]["title"] = "An expected count. The fit uses this specimen's genotype likelihoods."
        return cells

    def summary(self) -> str:
        total = sum(sample.chromosomes for sample in self.state.samples)
        return f"{total:,.10g} chromosome{'' if total == 1 else 's'}"

    def on_edit(self, row: str, field: str, value: str) -> None:
        if int(row) < len(self.rows()):
            self.state.edit_sample(int(row), field, value)

    def on_add(self) -> None:
        self.state.add_sample()
        self.on_visit(len(self.rows()) - 1)

    def on_remove(self, row: str) -> None:
        self.state.remove_samples([int(row)])
