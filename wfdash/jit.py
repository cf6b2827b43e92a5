"""The one place that sets Numba's options, and that decides when compiled code on disk is still good."""

import ast
import functools
import hashlib
import logging
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "arcp"}, "no_cfunc_wrapper": True}
_IMPORT = re.compile(r"^ *((?:from \S+ )?import (?:\([^)]*\)|.*))", re.MULTILINE)


def kernel(function: F) -> F:
    """A function that Python calls: cached on disk where that is possible, and run without the GIL."""
    # Numba notices a change only in the function's own file, yet it compiles in the functions, constants and tuples of
    # others. So the cache is named after every file that this one imports, directly or not.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename), function.__module__)}"
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # Numba's way to say that it found no folder to write in
        _say_uncached()
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))


def inner(function: F) -> F:
    """A function that only compiled code calls. It cannot allocate, and so pays for no reference counting."""
    return cast(F, numba.extending.register_jitable(_nrt=False, **_OPTIONS)(function))


@functools.cache
def _say_uncached() -> None:
    logging.getLogger("wfdash").warning(
        "wfdash can write neither to its own folder nor to your home, so it will compile each time that it starts. "
        "To compile only once, set NUMBA_CACHE_DIR to a folder that you can write to."
    )


@functools.cache
def _digest(file: Path, module: str) -> str:
    root = file.parents[module.count(".") + (file.stem == "__init__")]
    found, waiting = {Path(__file__), file}, [file]
    while waiting:
        new = _imported(waiting.pop(), root, module.partition(".")[0]) - found
        found |= new
        waiting += new
    return hashlib.sha256(b"\0".join(sorted(path.read_bytes() for path in found))).hexdigest()[:12]


@functools.cache
def _imported(file: Path, root: Path, package: str) -> frozenset[Path]:
    """The files of `package`, which lies in `root`, that `file` takes names from."""
    found = set()
    for name in _imported_names(file, file.relative_to(root).parts):
        while name[:1] == [package]:  # the last part may be a module, or a name inside one
            path = root.joinpath(*name)
            if sources := [source for source in (path / "__init__.py", path.with_suffix(".py")) if source.is_file()]:
                found.add(sources[0])
                break
            name.pop()
    return frozenset(found)


def _imported_names(file: Path, place: tuple[str, ...]) -> Iterator[list[str]]:
    """Only the imports are parsed: whole files would add a tenth of a second to each start."""
    for statement in _IMPORT.findall(file.read_text(encoding="utf-8")):
        try:
            node = ast.parse(statement).body[0]
        except SyntaxError:  # a line of prose
            continue
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = [*place[: -node.level], *(node.module.split(".") if node.module else [])]
            yield from ([*start, alias.name] for alias in node.names)
