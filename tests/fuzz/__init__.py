"""Random differential testing, after Csmith. docs/testing.md is its manual."""
