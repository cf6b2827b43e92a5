"""Open an analysis file."""

from wfdash.io.analysis_file import FORMAT, USE_IMPORT, loads
from wfdash.io.source import Source
from wfdash.model import Analysis, InputError


def seems_json(source: Source) -> bool:
    return source.opening.startswith("{") or f'"{FORMAT}"' in source.opening[:1000]


def read_analysis(source: Source) -> Analysis:
    """The analysis in a JSON file of any usual encoding. An InputError names the file."""
    with source.blamed():
        if source.opening and not seems_json(source):
            raise InputError(f"this is not an analysis file. {USE_IMPORT}")
        return loads(source.text())
