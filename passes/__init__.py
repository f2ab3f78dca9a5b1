"""Transformations of the IR, one to a file. `pipeline` lists them in order."""
