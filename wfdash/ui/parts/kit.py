"""The layout of a view and of a card, so that all look alike."""

from collections.abc import Sequence
from typing import Any

import panel as pn

from wfdash.ui.parts.fragment import Fragment

_SPACED = ":host { gap: .6rem } :host > div { margin: 0 !important }"  # evenly, whatever their own margins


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
    body = pn.Column(*objects, sizing_mode=sizing_mode, margin=0, stylesheets=[_SPACED])
    return Fragment("card.html", sizing_mode=sizing_mode, body=body).render(title=title, help=help, fills=fills)


def _fills(item: Any) -> bool:
    return bool(item.sizing_mode == "stretch_both")
