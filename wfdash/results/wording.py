"""Names and numbers as sentences print them."""

import math

import numpy as np

LABELS = {
    "alpha1": "α₁",
    "alpha2": "α₂",
    "age_years": "the age",
    "change_years": "the time of change",
    "frequency": "the frequency",
}


def rounded(value: float, digits: int = 3) -> str:
    """To `digits` significant digits, with thousands separators and a true minus sign."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    decimals = digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2])
    text = f"{value:.{digits}g}" if decimals > 9 else f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return text.replace("-", "−")


def exact(value: float) -> str:
    """A number that the user gave."""
    return f"{value:,.10g}".replace("-", "−")


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{exact(count)} {noun if count == 1 else plural or noun + 's'}"


def percent(probability: float | np.floating) -> str:
    """Never 0% or 100%, which draws cannot establish."""
    return "<1%" if probability < 0.005 else ">99%" if probability >= 0.995 else f"{probability:.0%}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def tenths(value: float) -> str:
    """A log Bayes factor."""
    return f"{value:z.1f}".replace("-", "−")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def as_s(text: str) -> str:
    return text.replace("α₁", "s₁").replace("α₂", "s₂")
