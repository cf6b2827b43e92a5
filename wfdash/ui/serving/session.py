"""One tab: its state, its page, and their ties to the server."""

import threading
from typing import Any
from weakref import WeakSet

import panel as pn
from bokeh.document import Document

from wfdash.ui.parts.component import call_locked
from wfdash.ui.serving.bridge import Bridge
from wfdash.ui.serving.process import prepare
from wfdash.ui.shell.page import Page
from wfdash.ui.tab.state import State
from wfdash.ui.work import memory
from wfdash.ui.work.background import Callback

MAX_TABS = 200
_FULL = f"<h1>This server is full</h1><p>It has {MAX_TABS} tabs open. Close one, or reload in a minute.</p>"

_open: WeakSet[State] = WeakSet()


def open_page() -> None:
    """Build the dashboard for the tab that is being opened, and mark it servable."""
    document = pn.state.curdoc or Document()
    if len(_open) >= MAX_TABS:
        pn.pane.HTML(_FULL, margin=40).server_doc(document, title="wfdash", location=False)
        return
    prepare()
    dispatcher = _Dispatcher(document)
    state = State(dispatch=dispatcher)
    _open.add(state)

    def close(_: Any) -> None:
        _open.discard(state)
        state.close()
        memory.release_soon(in_use=lambda: bool(_open))

    def disconnect(event: Any) -> None:
        """The browser comes back in a new session, so this one can go at once."""
        close(event)
        if session := getattr(document.session_context, "session", None):
            session.request_expiration()

    document.on_event("connection_lost", disconnect)
    document.on_session_destroyed(close)
    Page(state, Bridge(state, dispatcher.open)).__panel__().server_doc(document, title="wfdash", location=False)


class _Dispatcher:
    """Until `open`, callbacks wait, because Panel drops the changes made while a browser is still building the page."""

    def __init__(self, document: Document):
        self._document, self._lock = document, threading.Lock()
        self._waiting: list[Callback] | None = []

    def __call__(self, callback: Callback) -> None:
        with self._lock:
            if self._waiting is not None:
                return self._waiting.append(callback)
        if self._document.session_context:
            call_locked(self._document, callback)

    def open(self) -> None:
        with self._lock:
            waiting, self._waiting = self._waiting or [], None
        for callback in waiting:
            self(callback)
