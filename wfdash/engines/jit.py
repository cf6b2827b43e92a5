"""The one place that sets Numba's options."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "arcp"}, "no_cfunc_wrapper": True}


def _digest() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return hashlib.sha256(
        b"".join(source for source in sources if b"@inner" in source or b"@intrinsic" in source)
    ).hexdigest()[:8]


_DIGEST = _digest()


def kernel(function: F) -> F:
    """A function that Python calls: cached on disk, and run without the GIL."""
    # Numba notices a change only in the function's own file. Naming the cache after every file that the function
    # may call keeps stale machine code from outliving an upgrade.
    function.__qualname__ += f"_{_DIGEST}"
    return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def inner(function: F) -> F:
    """A function that only compiled code calls. It cannot allocate, and so pays for no reference counting."""
    return cast(F, numba.extending.register_jitable(_nrt=False, **_OPTIONS)(function))
