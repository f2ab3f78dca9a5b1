"""Names, types and warnings."""
