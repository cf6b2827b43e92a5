import asyncio
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

from bokeh.document import Document
from panel.io import document as panel_io

from wfdash.ui.serving.outbox import mend_outbox


class Connection:
    """Takes each message at once, and reports it written when the test says so."""

    _socket = object()
    protocol = SimpleNamespace(create=lambda kind, events: events)

    def __init__(self):
        self.messages, self.written = [], asyncio.Future()

    def write(self, msg):
        self.messages += msg
        return [self.written]


async def queue_one_as_another_finishes():
    document, connection = Document(), Connection()
    panel_io.schedule_write_events(document, [connection], ["status"])
    await asyncio.sleep(0)
    connection.written.set_result(None)
    panel_io.schedule_write_events(document, [connection], ["frame"])
    await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})
    return connection.messages


def test_a_message_queued_as_the_last_is_written_is_sent_too(monkeypatch):
    monkeypatch.setitem(panel_io.extra_socket_handlers, object, Connection.write)
    monkeypatch.setattr(panel_io, "_dispatch_msgs", panel_io._dispatch_msgs)
    mend_outbox()
    with ThreadPoolExecutor(1) as thread:  # Playwright may have this thread's event loop.
        assert thread.submit(asyncio.run, queue_one_as_another_finishes()).result() == ["status", "frame"]
