"""Open an analysis file."""

from os import PathLike

from wfdash.io.analysis_file import loads
from wfdash.io.source import Source
from wfdash.model import Analysis


def load_analysis(path: str | PathLike[str]) -> Analysis:
    """The analysis in a JSON file of any usual encoding. An InputError names the file."""
    return read_analysis(Source.from_path(path))


def read_analysis(source: Source) -> Analysis:
    with source.blamed():
        return loads(source.text())
