"""Passes over calls and recursion."""
