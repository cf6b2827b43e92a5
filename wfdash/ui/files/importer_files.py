"""The files that a user has dropped or pasted, and what each is for."""

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from wfdash.io.formats import purpose_of
from wfdash.io.intake import quote
from wfdash.io.limits import MAX_FILE_BYTES, MB
from wfdash.io.pasting import PASTED
from wfdash.io.readers.genotypes import is_genotypes
from wfdash.io.readers.genotypes.companions import Bundle, ending, is_companion
from wfdash.io.source import Source
from wfdash.model import InputError
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.state import State

_PURPOSES = {"samples": "Samples", "dates": "Dates", "history": "History"}
_MOST_ARRIVING = 4
_LISTS = {".snp": "Variants", ".bim": "Variants", ".pedsnp": "Variants"}


class FileList:
    """At most one file for each purpose. `changed` is given the purposes whose files are no longer the same.

    A file is `arriving` while the pool finds its purpose. `wants_dates` decides for a file that does not show one.
    The lists of variants and of people that go with a .geno or .bed file are bundled with it as they come.
    """

    def __init__(
        self, state: State, key: str, prompt: str, changed: Callable[..., None], wants_dates: Callable[[], bool]
    ):
        self._state, self._key, self._prompt = state, key, prompt
        self._changed, self._wants_dates = changed, wants_dates
        self.given: dict[str, Source] = {}
        self.arriving: set[str] = set()
        self.intercept: Callable[[Source], bool] = lambda _: False  # true if a view takes the file for itself
        self._lists: dict[str, Source] = {}
        self._offers: Sequence[tuple[str, Callable[[], None]]] = ()
        self._unsure: Source | None = None  # taken for samples only because nothing else fitted
        self.pane = Fragment("importer_files.html", self, css="importer.css")
        self._render()

    def add(self, source: Source) -> None:
        """Take a file for what it seems to be, in place of any that had that purpose."""
        if self.intercept(source):
            return
        if is_companion(source):
            self._lists[_LISTS.get(ending(source), "People")] = source
            return self._announce(*self._bundle())
        if len(self.arriving | {source.name}) > _MOST_ARRIVING:
            self._state.notify(
                f"{quote(source.name)} was left out. Give up to {_MOST_ARRIVING} files at once.", "error"
            )
            return
        self.arriving.add(source.name)
        self._changed()

        def arrived(purpose: str | None) -> None:
            self.arriving.discard(source.name)
            self._place(source, purpose)

        self._state.submit(f"{self._key} {source.name}", lambda _: purpose_of(source), arrived, lambda _: arrived(None))

    def take(self, files: Mapping[str, Source]) -> None:
        """Files given elsewhere, in place of these."""
        self.given, panel = dict(files), files.get("samples")
        lists = panel.companions if isinstance(panel, Bundle) else ()
        self._lists = {_LISTS.get(ending(source), "People"): source for source in lists}
        self._render()

    def offer(self, offers: Sequence[tuple[str, Callable[[], None]]]) -> None:
        """Buttons, each with its label, that take files from elsewhere."""
        self._offers = offers
        self._render()

    def on_offer(self, number: str) -> None:
        if int(number) < len(self._offers):
            self._offers[int(number)][1]()

    def paste(self, text: str) -> None:
        """Pasted cells are one file, which each edit replaces."""
        if text.strip():
            self.add(Source(PASTED, text.encode("utf-8", "replace")))
        else:
            self._state.cancel(f"{self._key} {PASTED}")
            self.arriving.discard(PASTED)
            self._announce(*self._drop_pasted())

    def on_upload(self, name: str, content: str | None, **_: Any) -> None:
        if content is None or len(content) > MAX_FILE_BYTES * 4 / 3 + 4:
            self._state.notify(
                f"{quote(name)} is larger than the limit of {MAX_FILE_BYTES // MB} MB. Gzip it, keep the region you "
                "need, or start the server with it: wfdash serve --data FILE.",
                "error",
            )
        else:
            self.add(Source(quote(name)[1:-1] if len(name) > 200 else name, base64.b64decode(content)))

    def on_purpose(self, purpose: str, value: str) -> None:
        if purpose in self.given and value in _PURPOSES:
            moved, displaced = self.given.pop(purpose), self.given.get(value)
            self.given |= {value: moved} | ({purpose: displaced} if displaced else {})
            self._announce(purpose, value)

    def on_remove(self, purpose: str) -> None:
        if self._lists.pop(purpose, None):
            return self._announce(*self._bundle())
        self.given.pop(purpose, None)
        self._announce(purpose)

    def _bundle(self) -> list[str]:
        """The purposes whose files have changed by it."""
        panel = self.given.get("samples")
        if panel is None or panel.path or not is_panel(panel) or not (self._lists or isinstance(panel, Bundle)):
            return []
        self.given["samples"] = Bundle(panel.name, panel.data, companions=tuple(self._lists.values()))
        return ["samples"]

    def _drop_pasted(self) -> list[str]:
        purposes = [purpose for purpose, source in self.given.items() if source.name == PASTED]
        for purpose in purposes:
            del self.given[purpose]
        return purposes

    def _place(self, source: Source, purpose: str | None) -> None:
        dropped = self._drop_pasted() if source.name == PASTED else []
        if purpose is None:
            wanted = self._wants_dates() or is_panel(self.given.get("samples"))
            purpose = "dates" if wanted and "dates" not in self.given else "samples"
            self._unsure = source
        elif is_panel(source) and "dates" not in self.given and self._unsure is self.given.get("samples", False):
            self.given["dates"] = self.given["samples"]
        if purpose == "samples" and is_panel(self.given.get("samples")) and not is_panel(source):
            dropped += ["dates"] if self.given.pop("dates", None) else []  # they were the panel's
            self._lists.clear()
        self.given[purpose] = source
        if purpose == "samples":
            self._bundle()
        self._announce(purpose, *dropped)

    def _announce(self, *purposes: str) -> None:
        self._render()
        self._changed(*purposes)

    def _render(self) -> None:
        files = [(purpose, self.given[purpose]) for purpose in _PURPOSES if purpose in self.given]
        self.pane.render(
            prompt=self._prompt,
            files=files,
            lists=self._lists,
            offers=[label for label, _ in self._offers],
            purposes=_PURPOSES,
            limit=MAX_FILE_BYTES,
        )


def is_panel(source: Source | None) -> bool:
    try:
        return source is not None and is_genotypes(source)
    except InputError:
        return False
