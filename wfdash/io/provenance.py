"""How the data were read, in words for an analysis's `source`, which the page and the report show."""

from dataclasses import replace

from wfdash.io.intake import Intake, quote
from wfdash.io.source import Source
from wfdash.model import Analysis, History
from wfdash.model.limits import MAX_TEXT

_IMPORTED = "Imported from "
_SWAPPED = " The alleles were then swapped."


def describe_import(intake: Intake, samples: Source, history: Source | History | None) -> str:
    """Files go by their names alone, as their folders may be private."""
    text = _IMPORTED + quote(samples.base_name)
    columns = [layout.names[layout.columns["derived"]] for layout in intake.layouts if "derived" in layout.columns]
    if intake.derived:
        text += f", with {quote(intake.derived)} as the derived allele"
    elif columns:
        text += f", with derived copies from the column {quote(columns[0])}"
    text += "." + " Unreadable rows were left out." * ("skip_unreadable" in intake.offers)
    return text + (f" History from {quote(history.base_name)}." if isinstance(history, Source) else "")


def swap_alleles(analysis: Analysis) -> Analysis:
    """Take the other allele as derived, and keep the record of the import true."""
    text = analysis.source
    if _SWAPPED in text:
        text = text.replace(_SWAPPED, "")
    elif _IMPORTED in text and len(text + _SWAPPED) <= MAX_TEXT:
        text += _SWAPPED
    return replace(analysis.swapped(), source=text)
