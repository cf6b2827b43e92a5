"""One tab: its state, its page, and their ties to the server."""

from typing import Any
from weakref import WeakSet

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc
from tornado.ioloop import IOLoop

from wfdash.ui import compiler
from wfdash.ui.background import Callback, Dispatch
from wfdash.ui.bridge import Bridge
from wfdash.ui.page import Page
from wfdash.ui.state import State

MAX_TABS = 200
_FULL = f"<h1>This server is full</h1><p>It has {MAX_TABS} tabs open. Close one, or reload in a minute.</p>"

_open: WeakSet[State] = WeakSet()


def open_page() -> None:
    """Build the dashboard for the tab that is being opened, and mark it servable."""
    document = pn.state.curdoc or Document()
    if len(_open) >= MAX_TABS:
        pn.pane.HTML(_FULL, margin=40).server_doc(document, title="wfdash", location=False)
        return
    compiler.start()
    state = State(dispatch=_dispatcher(document))
    _open.add(state)

    def close(_: Any) -> None:
        _open.discard(state)
        if not state.closed:
            state.close()

    def disconnect(event: Any) -> None:
        """The browser comes back in a new session, so this one can go at once."""
        close(event)
        if session := getattr(document.session_context, "session", None):
            session.request_expiration()

    document.on_event("connection_lost", disconnect)
    document.on_session_destroyed(close)
    root = pn.Column(Page(state), Bridge(state), sizing_mode="stretch_both", margin=0)
    root.server_doc(document, title="wfdash", location=False)


def _dispatcher(document: Document) -> Dispatch:
    """Callbacks run under the document's lock, and all that they change goes out as one message."""
    loop = IOLoop.current()

    def schedule(callback: Callback) -> None:
        def call() -> None:
            with set_curdoc(document), pn.io.hold(document):
                callback()

        if document.session_context:
            document.add_next_tick_callback(call)

    # Bokeh's own scheduling is not safe from another thread while the document's events are held.
    return lambda callback: loop.add_callback(schedule, callback)
