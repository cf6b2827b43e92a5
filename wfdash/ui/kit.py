"""The parts that every view is built from, so that all look alike. Panel's own widgets are styled by the theme."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, Literal

import panel as pn

from wfdash.ui.fragment import Fragment

Kind = Literal["info", "success", "warning", "error"]


def view(title: str, lead: str, *, controls: Sequence[Any] = (), content: Sequence[Any] = ()) -> Fragment:
    """A whole view: a heading, a narrow column of `controls` (cards) and the `content`, stacked on a tablet.

    Each item of `content` is a row: one object, or a list of them side by side. Rows with an object whose sizing mode
    is "stretch_both" share the height that the others leave.
    """
    rows = [[pn.panel(item) for item in (row if isinstance(row, list) else [row])] for row in content]
    left = {f"control{i}": item for i, item in enumerate(controls)}
    right = {f"cell{i}_{j}": (item, len(row) == 1) for i, row in enumerate(rows) for j, item in enumerate(row)}
    frame = Fragment(
        "view.html",
        css="view.css",
        sizing_mode="stretch_both",
        **left,
        **{name: cell[0] for name, cell in right.items()},
    )
    return frame.render(
        title=title,
        lead=lead,
        controls=list(left),
        cells=[(name, _fills(item), alone) for name, (item, alone) in right.items()],
        columns=max(map(len, rows), default=1),
        heights=" ".join("1fr" if any(map(_fills, row)) else "max-content" for row in rows),
    )


def card(title: str, *objects: Any, help: Sequence[str] = (), fills: bool = False) -> Fragment:
    """A white box. `help` names terms of the glossary. One that `fills` takes the height on offer, and scrolls."""
    sizing_mode = "stretch_both" if fills else "stretch_width"
    body = column(*objects, sizing_mode=sizing_mode)
    return Fragment("card.html", sizing_mode=sizing_mode, body=body).render(title=title, help=help, fills=fills)


def column(*objects: Any, **params: Any) -> pn.Column:
    """Objects evenly spaced, whatever their own margins."""
    return pn.Column(*objects, **_spaced(params))


def row(*objects: Any, **params: Any) -> pn.Row:
    return pn.Row(*objects, **_spaced(params))


def button(label: str, on_click: Callable[[], object], *, primary: bool = False, **params: Any) -> pn.widgets.Button:
    color = "primary" if primary else "default"
    return pn.widgets.Button(label=label, color=color, on_click=lambda _: on_click(), margin=0, **params)


def note(text: str) -> pn.pane.HTML:
    """A line of quiet plain text."""
    return pn.pane.HTML(f'<p class="wf-note">{escape(text)}</p>', sizing_mode="stretch_width", disable_math=True)


class Message(Fragment):
    """Plain text in a coloured box, announced to screen readers. It takes no room while empty."""

    def __init__(self, text: str = "", kind: Kind = "info") -> None:
        super().__init__("message.html")
        self.show(text, kind)

    def show(self, text: str, kind: Kind = "info") -> None:
        self.render(text=text, kind=kind)
        self.visible = bool(text)

    def clear(self) -> None:
        self.show("")


def _fills(item: pn.viewable.Viewable) -> bool:
    return item.sizing_mode == "stretch_both"


def _spaced(params: dict[str, Any]) -> dict[str, Any]:
    style = ":host { gap: .6rem } :host > div { margin: 0 !important }"
    return {"sizing_mode": "stretch_width", "margin": 0, "stylesheets": [style]} | params
