"""From tables with their mapping to an instance. Nothing here reads a heading."""
