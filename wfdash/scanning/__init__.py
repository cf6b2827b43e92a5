"""The grid engine over every variant of a VCF."""

from wfdash.scanning.locus import Locus, Tally
from wfdash.scanning.scan import DEFAULT_MODEL, Scan
from wfdash.scanning.table import open_table, table_text

__all__ = ["DEFAULT_MODEL", "Locus", "Scan", "Tally", "open_table", "table_text"]
