"""The page around the views."""
