"""Open an analysis file."""

from wfdash.io.analysis_file import loads
from wfdash.io.source import Source
from wfdash.model import Analysis


def read_analysis(source: Source) -> Analysis:
    """The analysis in a JSON file of any usual encoding. An InputError names the file."""
    with source.blamed():
        return loads(source.text())
