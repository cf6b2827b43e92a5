"""What one tab holds and does. It knows nothing of layout."""
