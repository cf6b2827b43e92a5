"""The typefaces of exported figures."""

from functools import cache, lru_cache

from matplotlib import font_manager, ft2font

_PREFERRED = ("Arial", "Liberation Sans", "Helvetica")  # what journals ask for; the first two have the same widths
_BUNDLED = "DejaVu Sans"  # comes with Matplotlib, and has Greek and subscripts


def families(text: str) -> list[str]:
    """A sans serif, and then whichever of this computer's fonts are needed for the rest of `text`."""
    chosen = [*[name for name in _PREFERRED if name in _installed()][:1], _BUNDLED]
    missing = frozenset(map(ord, text)).difference(*map(_characters, chosen))
    return chosen + _fallbacks(missing) if missing else chosen


@cache
def _installed() -> dict[str, str]:
    """The file of each family's regular TrueType face."""
    faces = [f for f in font_manager.fontManager.ttflist if f.style == "normal" and f.weight == 400]
    return {f.name: f.fname for f in faces if not any(word in f.name for word in ("Last Resort", "Emoji"))}


@lru_cache(maxsize=8)
def _characters(family: str) -> frozenset[int]:
    try:
        return frozenset(ft2font.FT2Font(_installed()[family]).get_charmap())
    except (OSError, RuntimeError):  # uninstalled since Matplotlib listed it, or damaged
        return frozenset()


@lru_cache(maxsize=32)
def _fallbacks(missing: frozenset[int]) -> list[str]:
    found = []
    for family in sorted(_installed(), key=lambda name: ("Sans" not in name, name)):
        if missing and missing & (has := _characters(family)):
            found.append(family)
            missing -= has
    return found
