"""Translate TAC routines into Python functions."""
