"""The one error that bad input raises, and the checks that values share."""

import math
from numbers import Real


class InputError(ValueError):
    """A mistake in what a user gave. The message names the cause and the remedy.

    `section` ("samples", "history", "model"), `row` (from 0) and `field` locate it, so that the page can show
    the message at the place of the mistake.
    """

    def __init__(self, message: str, *, section: str | None = None, row: int | None = None, field: str | None = None):
        super().__init__(message)
        self.section, self.row, self.field = section, row, field


def number(value: object, field: str, low: float, high: float) -> float:
    """`value` as a float, if it is a number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        shown = "nothing" if value is None or value != value else repr(value)[:40]
        raise InputError(f"{field} must be a number, but {shown} was given.", field=field)
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not low <= result <= high:
        rule = "above 0" if result <= 0 < low < 1 else f"from {_plain(low)} to {_plain(high)}"
        if low == 0 and result < 0:
            rule = "0 or more"
        raise InputError(f"{field} must be {rule}, but is {_plain(result)}.", field=field)
    return result


def _plain(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".") if 1e-6 <= abs(value) < 1e16 else f"{value:g}"


def set_number(owner: object, field: str, low: float, high: float, *, optional: bool = False) -> None:
    """Check a field of a frozen dataclass, and store it as a float."""
    value = getattr(owner, field)
    if not (optional and value is None):
        object.__setattr__(owner, field, number(value, field, low, high))
