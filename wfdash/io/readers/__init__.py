"""One small reader a format, and the parts that they share. `wfdash.io.importing` chooses among them."""
