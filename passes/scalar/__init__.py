"""Passes over single values, stores and branches."""
