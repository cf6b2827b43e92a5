"""The history as a table, for exact values and for the keyboard."""

from collections.abc import Sequence
from typing import Any, ClassVar

from wfdash.ui.fit.table import EditableTable
from wfdash.ui.parts.entries import typed
from wfdash.ui.tab.draft import EpochRow, parse


class EpochsTable(EditableTable):
    """A step shows one size. Giving it a size at its end makes it exponential, and clearing that makes it a step."""

    section = "history"
    noun = "epoch"
    columns: ClassVar = {"start_years_ago": "Start, years ago", "start_size": "Size", "end_size": "Size at end"}

    def rows(self) -> Sequence[EpochRow]:
        return self.state.draft.epochs

    def replace(self, rows: Sequence[EpochRow]) -> None:
        self.state.set_epochs(rows)

    def cells(self, index: int) -> dict[str, dict[str, Any]]:
        row, oldest = self.rows()[index], not self.removable(index)
        start = {"value": typed(row.start_years_ago)}
        end = {"value": "" if _is_step(row) else typed(row.end_size), "placeholder": "same"}
        return {
            "start_years_ago": start | {"placeholder": "oldest", "fixed": not start["value"]} if oldest else start,
            "start_size": {"value": typed(row.start_size)},
            "end_size": end | {"fixed": oldest and _is_step(row)},
        }

    def removable(self, index: int) -> bool:
        return index < len(self.rows()) - 1

    def on_edit(self, row: str, field: str, value: str) -> None:
        rows, index = list(self.rows()), int(row)
        if index >= len(rows):
            return
        if field == "start_size" and _is_step(rows[index]):
            rows[index] = rows[index]._replace(start_size=value, end_size=value)
            self.state.set_epochs(rows)
        elif field == "end_size" and parse(value) is None:
            self.state.edit_epoch(index, field, rows[index].start_size)
        else:
            self.state.edit_epoch(index, field, value)

    def on_add(self) -> None:
        """Split the oldest epoch, which leaves the sizes as they were."""
        *younger, oldest = self.rows()
        latest = parse(younger[-1].start_years_ago) if younger else None
        dates = [sample.years_ago for sample in self.state.samples]
        start = 2 * latest if isinstance(latest, int | float) else max(dates, default=0) / 2 or 1000
        self.state.set_epochs([*younger, oldest._replace(start_years_ago=start), oldest])
        self.on_visit(len(younger))

    def on_split(self, row: str) -> None:
        """Add a change halfway through an epoch, which leaves the sizes as they were."""
        history, index = self.state.history, int(row)
        if history is None or not self.removable(index):
            return
        rows, epoch = list(self.rows()), history.epochs[index]
        middle = float(history.changes[index] + (history.changes[index - 1] if index else 0)) / 2
        size = epoch.end_size if _is_step(rows[index]) else round(float(history.size_at(middle)))
        rows[index : index + 1] = [EpochRow(middle, size, epoch.end_size), rows[index]._replace(end_size=size)]
        self.state.set_epochs(rows)
        self.on_visit(index)


def _is_step(row: EpochRow) -> bool:
    """As entered, so that typing a size which passes through the other one does not tie the two together."""
    return bool(row.start_size == row.end_size)
