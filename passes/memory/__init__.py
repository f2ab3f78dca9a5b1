"""Passes that decide when the memory of native code is reused and freed."""
