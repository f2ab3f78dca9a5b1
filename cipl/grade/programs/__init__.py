"""The programs to grade with."""
