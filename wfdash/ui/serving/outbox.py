"""Mending a race in Panel 1.9 that strands a message on a busy server.

While a socket is in use, Panel queues a tab's messages and sets a flag. A sender that is just finishing can clear the
flag of a newer message, which then waits for the next. If it is a frame, there is no next: the tab would hang.
"""

from typing import Any

from panel.io import document as panel_io


def mend_outbox() -> None:
    """A Panel that queues its messages in another way is left alone."""
    if not all(hasattr(panel_io, name) for name in ("_dispatch_msgs", "_WRITE_MSGS", "_WRITE_BLOCK")):
        return
    send = panel_io._dispatch_msgs

    async def send_queued(document: Any) -> None:
        if document in panel_io._WRITE_MSGS:
            panel_io._WRITE_BLOCK[document] = True
        await send(document)

    panel_io._dispatch_msgs = send_queued  # type: ignore[assignment]
