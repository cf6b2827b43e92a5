"""Computing for every tab, away from the event loop."""
