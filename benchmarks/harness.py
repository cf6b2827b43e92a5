"""A server on loopback and a headless Chromium, for the benchmarks and the browser tests."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from playwright.sync_api import Browser, Page, Playwright

VIEWPORT: Any = {"width": 1366, "height": 768}
ROOT = Path(__file__).parent.parent
SERVE = ("wfdash", "serve", "--no-browser")


class Server:
    """`python -m COMMAND --port PORT` in a process of its own. Port 0 takes any that is free."""

    def __init__(
        self, command: Sequence[str] = SERVE, *, port: int = 0, env: Mapping[str, str] | None = None, root: Path = ROOT
    ):
        self.command, self.port, self.env, self.root = command, port, {**os.environ, **(env or {})}, root
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._log = Path(self._folder.name, "server.log")

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._folder.cleanup()

    def start(self) -> None:
        """After `stop`, it starts again on the same port."""
        with self._log.open("w") as log:
            command = [sys.executable, "-m", *self.command, "--port", str(self.port)]
            self.process = subprocess.Popen(command, cwd=self.root, env=self.env, stdout=log, stderr=log)
        deadline = time.monotonic() + 120
        while not (found := re.search(r"(http://localhost:(\d+)/\S*)\s", self.log())):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise RuntimeError(f"The server did not start:\n{self.log()}")
            time.sleep(0.05)
        self.url, self.port = found[1], int(found[2])

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def log(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")


def launch_chromium(playwright: Playwright) -> Browser:
    """The one on PATH, or else Playwright's own. No name but localhost resolves in it."""
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(executable_path=found, args=["--disable-gpu", "--disable-quic", offline])


def wait_until_ready(page: Page) -> None:
    """Until the page shows what it has restored, or what its link holds."""
    page.wait_for_selector("html[data-wfdash=ready]", state="attached")


def wait_until_drawn(page: Page, **shown: object) -> None:
    """Until the page is redrawn with this `posterior` or `fit` (a status, "outdated" or "none"), or `edits`."""
    page.wait_for_selector(
        "html" + "".join(f'[data-{key}="{value}"]' for key, value in shown.items()), state="attached"
    )
