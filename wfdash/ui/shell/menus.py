"""The Examples and File menus, which replace, save and share the analysis."""

import base64

from wfdash.examples import example
from wfdash.io.analysis_file import dumps
from wfdash.io.load import reopen
from wfdash.io.saving import safe_name
from wfdash.io.source import Source
from wfdash.model import Analysis
from wfdash.results.posterior import Posterior
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.state import State

MAX_UPLOAD = 12_000_000  # bytes: above the largest analysis, and in Base64 under the 20 MB of one message
_UNSAVED = "Fix the marked mistakes before you save. The browser keeps your entries."


class Menus:
    """Their actions. The top bar draws them."""

    state: State
    _view: Fragment

    def on_example(self, key: str) -> None:
        self.state.load(example(key))
        self._show_loaded()

    def on_new(self) -> None:
        self.state.start_new()
        self._show_loaded()

    def on_open(self, name: str, content: str | None, **_: str) -> None:
        def refuse(cause: str) -> None:
            self.state.notify(f"Could not open {name}: {cause.removeprefix(f'{name}: ')}", "error")

        if content is None:
            return refuse(f"it is larger than {MAX_UPLOAD // 10**6} MB. Try Import.")
        self.state.submit("open", lambda _: reopen(Source(name, base64.b64decode(content))), self._opened, refuse)

    def on_save(self) -> None:
        if analysis := self.state.analysis:
            self._view.download(f"{safe_name(analysis.name)}.json", dumps(analysis).encode())
        else:
            self.state.notify(_UNSAVED, "error")

    def on_save_run(self) -> None:
        """Like every export, this is of the shown posterior's own analysis."""
        from wfdash.io.export.run_file import to_bytes

        if posterior := self.state.posterior:
            name = f"{safe_name(posterior.analysis.name)}.nc"
            self.state.submit("save run", lambda _: to_bytes(posterior), lambda data: self._view.download(name, data))
            if self.state.outdated:
                self.state.notify("The file holds the result on show, with the earlier entries that gave it.")
        else:
            self.state.notify("There is no result to save yet. Enter samples, and press Run.", "error")

    def on_save_history(self) -> None:
        from wfdash.io import demes_file

        if analysis := self.state.analysis:
            text = demes_file.dumps(analysis.history, analysis.generation_time)
            self._view.download(f"{safe_name(analysis.name)}-history.yaml", text.encode())
        else:
            self.state.notify(_UNSAVED, "error")

    def on_link(self) -> None:
        self.state.copy_link()

    def on_undo(self) -> None:
        self.state.undo_load()
        self._show_loaded()

    def _opened(self, found: Analysis | Posterior) -> None:
        if isinstance(found, Posterior):
            self.state.open_run(found)
        else:
            self.state.load(found)
        self._show_loaded()

    def _show_loaded(self) -> None:
        """Go to the Fit view, unless the open one shows results too."""
        if self.state.view in ("lessons", "import", "scan"):
            self.state.view = "fit"
