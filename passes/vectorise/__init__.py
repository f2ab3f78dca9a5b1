"""The pass that puts a vector loop in front of a loop, and its parts."""
