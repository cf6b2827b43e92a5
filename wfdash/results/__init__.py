"""The posterior, and what is read from it."""
