"""Remembering Bokeh's defaults, which it otherwise works out anew on every read of every model.

That is half the cost of opening a page, all of it on the one thread that serves a whole class. A version of Bokeh
that this was not tested with is left alone.
"""

from typing import Any

import bokeh
from bokeh.core.property.descriptors import PropertyDescriptor

_TESTED = ("3.9.",)
_IMMUTABLE = (type(None), bool, int, float, str)
_UNKNOWN = object()

_tuned = False


def tune_bokeh() -> None:
    global _tuned
    if _tuned or not bokeh.__version__.startswith(_TESTED):
        return
    _tuned = True
    find_unstable, find_default = PropertyDescriptor.has_unstable_default, PropertyDescriptor._get_default
    unstable: dict[tuple[type, str], bool] = {}
    defaults: dict[tuple[type, str], Any] = {}

    def has_unstable_default(descriptor: Any, model: Any) -> bool:
        key = (type(model), descriptor.name)
        if (known := unstable.get(key)) is None:
            known = unstable[key] = find_unstable(descriptor, model)
        return known

    def get_default(descriptor: Any, model: Any) -> Any:
        name = descriptor.name
        if name in (model.__dict__.get("__themed_values__") or ()):
            return find_default(descriptor, model)
        key = (type(model), name)
        value = model._unstable_default_values.get(name, defaults.get(key, _UNKNOWN))
        if value is _UNKNOWN:
            value = find_default(descriptor, model)
            if type(value) in _IMMUTABLE and not has_unstable_default(descriptor, model):
                defaults[key] = value
        return value

    PropertyDescriptor.has_unstable_default = has_unstable_default  # type: ignore[method-assign,assignment]
    PropertyDescriptor._get_default = get_default  # type: ignore[method-assign,assignment]
