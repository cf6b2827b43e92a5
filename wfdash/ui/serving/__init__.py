"""The server, and what ties a browser's tab to it."""
