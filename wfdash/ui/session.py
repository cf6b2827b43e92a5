"""One tab: its state, its page, and their ties to the server."""

from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from wfdash.ui.background import Callback
from wfdash.ui.state import State


def open_page() -> Any:
    """Build the dashboard for the tab that is being opened."""
    from wfdash.ui.page import Page

    document = pn.state.curdoc

    def dispatch(callback: Callback) -> None:
        def call() -> None:
            with set_curdoc(document):
                callback()

        document.add_next_tick_callback(call)

    state = State(dispatch=dispatch)
    document.on_session_destroyed(lambda _: state.close())
    return Page(state)
