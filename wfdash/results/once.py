"""What is worked out from a posterior is kept with it, however many plots, frames and tabs ask."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from wfdash.results.posterior import Posterior

P = ParamSpec("P")
T = TypeVar("T")


def once(work: Callable[Concatenate[Posterior, P], T]) -> Callable[Concatenate[Posterior, P], T]:
    """Remember a function's results for as long as its first argument lives. Callers must not change them."""
    known: WeakKeyDictionary[Posterior, dict[Hashable, T]] = WeakKeyDictionary()

    @wraps(work)
    def remembered(posterior: Posterior, /, *args: Any, **kwargs: Any) -> T:
        results, key = known.setdefault(posterior, {}), (*args, *kwargs.items())
        if key not in results:
            results[key] = work(posterior, *args, **kwargs)
        return results[key]

    return remembered
