"""The release, which exported files record."""

__version__ = "0.1.0"
