"""From a checked tree to IR."""
