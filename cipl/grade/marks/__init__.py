"""From the results of all programs to a compiler's mark, and the causes of what it lost."""
