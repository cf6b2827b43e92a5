"""Setting the process up to serve many tabs, whether `wfdash serve` or `panel serve` started it."""

import logging
import sys
from functools import cache
from typing import Any

from bokeh.server.tornado import DEFAULT_WEBSOCKET_MAX_MESSAGE_SIZE_BYTES
from bokeh.server.views.ws import WSHandler
from tornado.websocket import WebSocketClosedError

from wfdash.io.limits import MAX_FILE_BYTES, MB
from wfdash.ui.serving.outbox import mend_outbox
from wfdash.ui.serving.tuning import tune_bokeh
from wfdash.ui.work import compiler, memory

_UPLOAD_BYTES = MAX_FILE_BYTES * 4 // 3 + MB  # An upload travels as Base64.


@cache
def prepare() -> None:
    """Also begins to compile."""
    tune_bokeh()
    mend_outbox()
    # The event loop gives up the GIL at each write to a socket, and by default waits 5 ms to get it back.
    sys.setswitchinterval(0.001)
    WSHandler.max_message_size = property(_max_message_size)  # type: ignore[method-assign,assignment]
    logging.getLogger("asyncio").addFilter(_is_worth_logging)
    memory.settle()
    compiler.start(then=memory.settle)


def _max_message_size(handler: Any) -> int:
    """Under Bokeh's default, an upload that the page allows would drop the connection. A chosen limit stands."""
    size = handler.settings.get("websocket_max_message_size", DEFAULT_WEBSOCKET_MAX_MESSAGE_SIZE_BYTES)
    return _UPLOAD_BYTES if size == DEFAULT_WEBSOCKET_MAX_MESSAGE_SIZE_BYTES else size


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A tab that is closed while a frame is on its way is no error."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
