"""Choosing an engine, the TAC machine or native code, and running a program on it."""
