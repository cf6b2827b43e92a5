"""Infer natural selection from allele counts through time."""

__version__ = "0.1.0"
