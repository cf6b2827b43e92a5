"""What the samples' and the epochs' tables share: pages of editable rows, each with its mistake under it."""

from collections.abc import Sequence
from typing import Any, ClassVar

from wfdash.ui.fit.input_tab import InputTab
from wfdash.ui.parts.entries import is_blank, shown_mistakes, worded
from wfdash.ui.tab.state import State

PAGE_ROWS = 50


class EditableTable(InputTab):
    """`section` is that of its mistakes, `noun` names a row, and `columns` maps fields to headings."""

    section: ClassVar[str]
    noun: ClassVar[str]
    columns: ClassVar[dict[str, str]]

    def __init__(self, state: State) -> None:
        super().__init__(state, "table", epochs=self.section == "history")
        self._page = 0

    def rows(self) -> Sequence[Any]:
        raise NotImplementedError

    def replace(self, rows: Sequence[Any]) -> None:
        """Enter `rows`, in a way that the user can undo."""
        raise NotImplementedError

    def cells(self, index: int) -> dict[str, dict[str, Any]]:
        """For each field its `value`, and perhaps a `placeholder`, a `title`, or that it is `text` or `fixed`."""
        raise NotImplementedError

    def removable(self, index: int) -> bool:
        return True

    def extras(self) -> dict[str, Any]:
        """What the template shows for one kind of table alone."""
        return {"can_restore": False, "ranged": False, "allele": ""}

    def on_remove(self, row: str) -> None:
        index, rows = int(row), self.rows()
        if index < len(rows) and self.removable(index):
            self.replace([*rows[:index], *rows[index + 1 :]])
            if index == len(self.rows()) or not self.removable(index):  # the button that had the focus has gone
                self.focus('[data-action="add"]')

    def on_paste(self, row: str, field: str, text: str | None) -> None:
        """Several cells were pasted into one. `text` is None if it was too long to send."""
        self.state.notify("To read a whole table, with its headings and units, paste it into the Import view.")

    def on_page(self, page: str) -> None:
        self._page = int(page)
        self._show()

    def on_visit(self, row: str | int) -> None:
        """Turn to a row, and put the cursor in it."""
        self._page = int(row) // PAGE_ROWS
        self._show()
        self.focus(f'input[data-row="{int(row)}"]:enabled')

    def _context(self) -> dict[str, Any]:
        count = len(self.rows())
        self._page = max(0, min(self._page, (count - 1) // PAGE_ROWS))
        shown = range(self._page * PAGE_ROWS, min((self._page + 1) * PAGE_ROWS, count))
        mistakes = {
            m.row: m._replace(message=worded(m.message))
            for m in shown_mistakes(self.state)
            if m.section == self.section
        }
        return dict(
            noun=self.noun,
            columns=self.columns,
            rows=[(i, self.cells(i), mistakes.get(i), self.removable(i)) for i in shown],
            blank=self.section == "samples" and is_blank(self.state.draft),
            general=mistakes.get(None),
            elsewhere=next((row for row in mistakes if row is not None and row not in shown), None),
            page=self._page,
            count=count,
            **self.extras(),
        )
