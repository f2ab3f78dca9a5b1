"""Marks as people and tools read them."""
