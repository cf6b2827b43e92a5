"""The grid engine, which solves the backward equation."""

from wfdash.engines.grid.engine import Evidence, evidence, solve

__all__ = ["Evidence", "evidence", "solve"]
