"""Passes over maps, filters and other uses of lists."""
