"""Setting the process up to serve many tabs, whether `wfdash serve` or `panel serve` started it."""

import logging
import sys
from functools import cache

from bokeh.settings import settings
from tornado.websocket import WebSocketClosedError

from wfdash.ui.work import compiler, memory


@cache
def prepare() -> None:
    """Also begins to compile."""
    # The event loop gives up the GIL at each write to a socket, and by default waits 5 ms to get it back.
    sys.setswitchinterval(0.001)
    settings.perform_document_validation = False  # a twentieth of a page's cost, and it checks only Bokeh's plots
    logging.getLogger("asyncio").addFilter(_is_worth_logging)
    memory.settle()
    compiler.start(then=memory.settle)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A tab that is closed while a redraw is on its way is no error."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
