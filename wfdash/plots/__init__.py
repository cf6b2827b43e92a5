"""Plot definitions, shared by the page and exported figures."""
