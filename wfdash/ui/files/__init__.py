"""The Import, Scan and Export views."""
