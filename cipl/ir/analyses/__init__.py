"""What can be learnt about the IR without changing it."""
